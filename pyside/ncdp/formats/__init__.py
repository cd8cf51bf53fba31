"""Readers and writers, one module for each format. Private: use `ncdp.parse` and `ncdp.read`."""
