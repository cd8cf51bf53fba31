"""Listing the formulas of one size that meet some demands, without trying the others.

They are terms in negation normal form: a name, ("not", name), ("and", ...) or ("or", ...). `&` and `|` alternate, and
the operands of each differ.
"""
