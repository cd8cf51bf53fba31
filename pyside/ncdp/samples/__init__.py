"""Formulas to try things on: all small ones, random ones, and smaller variants of a given one."""
