"""The procedure, which decides where the rules are tried."""
