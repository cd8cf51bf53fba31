"""Testing provers against each other. Private: use the functions of `ncdp`."""
