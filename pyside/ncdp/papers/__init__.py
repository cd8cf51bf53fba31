"""Problems from the papers. Private: use `ncdp.family`."""
