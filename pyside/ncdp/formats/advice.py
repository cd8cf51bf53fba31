"""What to tell the author of a text that is no infix formula. Following the advice must give the meant formula."""

import re

from ncdp.formats.source import describe

SECOND_FORMULA = (
    "a second formula starts here: give --lines, or put each line in brackets and join them with a connective"
)
COMMA_IN_LIST = "a comma in these brackets suggests a list: write (A) & (B) if all hold, or (A) | (B) if one does"
COMMA_IN_CONCLUSION = "a comma after the turnstile may mean and or or: write (A) & (B), or (A) | (B)"

COMMA_WITHOUT_TURNSTILE = "in this logic a comma only separates the formulas of a sequent, such as A, B |- C"
QUANTIFIER = "quantifiers are outside propositional logic"
CARET = "'^' means and in some books and xor in code: give --notation textbook or --notation python, or write & or xor"

_INEQUALITY = re.compile(r"[!~/¬]=(?!>)|=/=|=\\=|<>|[≠≢⇎↮]")
_ALGEBRA = (
    "for Boolean algebra, give --notation algebra, or write "
    "'A | B' for A + B, 'A & B' for AB or A*B, and '~A' for A' or an overbar"
)
_CONNECTIVE = re.compile(r"[~!¬&∧|∨;→⇒⟹↔⇔≡⊃⊕\\]|[-=]>|<[-=]|\b(?:not|and|or|xor|implies|iff)\b", re.IGNORECASE)
_OPERATOR_NAMES = re.compile(
    r"n?and|x?nor|neg|ite|if|mux|imp(l|ly)?|eq(uiv(alent)?|ual|v)?|conj|disj|all|any|forall|exists|some", re.IGNORECASE
)
_LOOK_AHEAD = 2_000
_MODAL = "a modal logic has it: give --logic K or --logic S4, say"
FOREIGN_SIGNS = {
    **dict.fromkeys(("[]", "□", "◻", r"\Box", r"\square"), _MODAL),
    **dict.fromkeys(("<>", "◇", "◊", "♢", "⋄", r"\Diamond", r"\diamond", r"\lozenge"), _MODAL),
    **dict.fromkeys(("⊗", r"\otimes"), "L3 has it: give --logic L3"),
}
"""The own signs of the bundled logics, each with a logic that has it."""


def on_foreign_sign(text: str, offset: int) -> str | None:
    """The advice if another logic's sign stands at this place, or if `[]` ends there."""
    start = offset - (text[max(offset - 1, 0) : offset + 1] == "[]")
    sign = next((sign for sign in FOREIGN_SIGNS if text.startswith(sign, start)), None)
    return sign and f"'{sign}' is no connective of this logic, but {FOREIGN_SIGNS[sign]}"


def on_sign(text: str, offset: int, sign: str) -> str:
    """The advice for a sign that the notation lacks."""
    is_between_operands = text.startswith("<>", offset) and re.search(r"[\w)]\s*$", text[max(offset - 20, 0) : offset])
    if not is_between_operands and (foreign := on_foreign_sign(text, offset)):
        return foreign
    nearby = _INEQUALITY.finditer(text, max(offset - 2, 0), offset + 3)
    if inequality := next((found[0] for found in nearby if found.start() <= offset < found.end()), None):
        return f"'{inequality}' is no connective: for 'differs from', write (A) xor (B)"
    if sign == "^":
        return CARET
    if sign == "=":
        return "'=' is no connective: write (A) <=> (B) for equivalence, or (A) => (B) for implication"
    if sign in ("+", "*", "·", "⋅", "∙", "×", r"\cdot", r"\times"):
        return f"'{sign}' is no connective: {_ALGEBRA}" + ("; a sum modulo 2 is 'xor'" if sign == "+" else "")
    if sign in ("∀", "∃", r"\forall", r"\exists"):
        return QUANTIFIER
    if sign in ("'", "′", "’") and text[:offset].endswith((")", "]", "}")):
        return (
            "a prime after a bracket is no connective: give --notation algebra, or write ~(A), and likewise ~B for B'"
        )
    if sign in ('"', "'", "“", "‘"):
        return "this quote is not closed on its line"
    return f"{describe(sign)} is not part of a formula"


def on_leading_digit(word: str) -> str:
    quoted = f'a name that starts with a digit needs quotes: "{word[:30]}"'
    if word.isdecimal():
        return f"{quoted}. Clauses of numbers are DIMACS, which starts with 'p cnf VARIABLES CLAUSES'"
    return f"{quoted}. If it is a formula, put spaces and connectives between its parts" if word[0] in "01" else quoted


def on_arguments(text: str, name: str, offset: int) -> str:
    """The advice for `name(...)`, whose bracket is at `offset`.

    In quotes, a wrapper or an operator would become one atom.
    """
    depth, end = 0, offset
    for end in range(offset, min(offset + _LOOK_AHEAD, len(text))):
        depth += (text[end] == "(") - (text[end] == ")")
        if not depth:
            break
    opening = f"'{name}' takes arguments"
    if _OPERATOR_NAMES.fullmatch(name) or re.fullmatch(r"\w+[vV]", name):
        return f"{opening}, which is not read: write connectives between their operands, as in ~(A & B)"
    is_whole_input = text[:offset].strip() == name and text[end + 1 :].strip() in ("", ".")
    if is_whole_input or _CONNECTIVE.search(text, offset, end):
        return f"{opening}: if it only wraps a formula, give that formula alone; for a product, write {name} & (...)"
    return f"{opening}, which is outside propositional logic: if it is one atom, with no quantifier, quote all of it"


def without_options(cause: str) -> str:
    """The cause without its advice about options, since none of those applies to a formula in a rule."""
    if cause == SECOND_FORMULA:
        return "expected a connective"
    return re.sub(r"give --notation \w+(?: or --notation \w+)?, or ", "", cause)
