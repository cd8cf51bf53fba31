"""The engine `trvld`. The procedure and its rules are in `ncdp.rules`."""
