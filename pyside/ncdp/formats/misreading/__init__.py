"""Text that a common convention reads otherwise than ncdp does.

`grouping` and `naming` each find conventions that a text suggests, and `doubts` reads the text by them.
`ncdp.formats.gate` then decides whether that matters.
"""
