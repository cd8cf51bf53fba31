"""The formula type and its pure translations: no I/O and no engine.

Private to ncdp. The public names are those of `ncdp.__all__`.
"""
