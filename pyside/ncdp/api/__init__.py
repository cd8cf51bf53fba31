"""The public functions, which join results to their views. Import them from `ncdp`."""
