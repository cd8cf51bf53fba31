"""The three encodings of literals as numbers. Each suits one kind of work.

*Signed*: variable n is `n`, and its negation `-n`, counting from 1. Clauses, gates, triplets, proofs and the events of
Prolog programs use it, as DIMACS does. Gates and triplets keep variable 1 for the constant true.

*Even and odd*: variable n is `2n`, and its negation `2n + 1`, so a literal can index a table. Variable 0 is false,
which makes 1 true. The engine `tuned` uses it, as AIGER does.

*Bit sets*: a set of literals is one integer. Counting from 0, variable n is bit `2n`, and its negation bit `2n + 1`.
TR-VLD's Delta sets use it, and a single literal is a set of one.
"""


def even(variable: int) -> int:
    """The even-and-odd literal that says that the variable is true."""
    return 2 * variable


def variable_of(literal: int) -> int:
    """The variable of an even-and-odd literal."""
    return literal // 2


def is_odd(literal: int) -> bool:
    """Whether an even-and-odd literal is a negation."""
    return literal % 2 == 1


def opposite(literal: int) -> int:
    """The complement of an even-and-odd literal."""
    return literal ^ 1


def literal_bit(variable: int, positive: bool = True) -> int:
    """The bit set of one literal."""
    return 1 << (2 * variable if positive else 2 * variable + 1)


def variable_of_bit(literal: int) -> int:
    """The variable of a bit set that has one literal."""
    return (literal.bit_length() - 1) // 2


def positive_bits(variables: int) -> int:
    """The bit set of all positive literals: 0101...01."""
    return int("01" * variables or "0", 2)
