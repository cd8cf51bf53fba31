"""The functions that users call. Import them from `ncdp`."""
