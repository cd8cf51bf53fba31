"""Text that a common convention reads otherwise than ncdp does. The reading stays, and the user is told.

`grouping` and `naming` each find conventions that a text suggests. `doubts` reads the text by them, and keeps those
that can change an answer.
"""
