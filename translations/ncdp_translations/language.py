"""The connectives that a logic has, their definitions, and sequents and signed formulas as formulas."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from ncdp_translations.formula import ARITIES, Formula, apply_sign, make, rebuild, subformulas, substitute
from ncdp_translations.spelling import TURNSTILE, Connective, symbol_of

BOX, DIAMOND = "□", "◇"
SAME_VALUE = "="
"""In a many-valued logic, `A = B` says that the two have the same value. It is never read, only asked."""
Definitions = Mapping[str, tuple[Formula, Formula]]
"""For each defined connective: itself on some letters, and what that stands for. No right side has such a one."""


class Language(NamedTuple):
    """The `usual` connectives that a logic has, and its `own`.

    If it `has_sequents`, `A, B |- C` stays a sequent, and does not mean `(A & B) -> C`. A chain such as `A & B & C`
    needs brackets if its connective is among the `unchained`.
    In a message, the `owner` is whose language this is, and the `remedy` says who has all the usual connectives.
    """

    usual: frozenset[str] = frozenset(ARITIES)
    own: tuple[Connective, ...] = ()
    has_sequents: bool = False
    unchained: frozenset[str] = frozenset()
    owner: str = ""
    remedy: str = ""

    @property
    def arities(self) -> dict[str, int]:
        """The number of operands of each connective, by its `op`."""
        usual: dict[str, int] = {op: arity for op, arity in ARITIES.items() if op in self.usual}
        return usual | {connective.sign: connective.arity for connective in self.own}

    def keep_only(self, ops: Collection[str]) -> "Language":
        """The fragment with these of its connectives."""
        return self._replace(usual=self.usual & {*ops}, own=tuple(each for each in self.own if each.sign in ops))

    def describe_lack(self, sign: str) -> str:
        """The message for a usual connective that it lacks."""
        listed = " ".join(map(symbol_of, self.arities))
        return f"{self.owner} has no connective '{sign}', only {listed}; {self.remedy}".removesuffix("; ")

    def describe_chain(self, sign: str) -> str:
        return f"'{sign}' is not associative in {self.owner}, so a chain of it needs brackets"

    def find_fault(self, formula: Formula) -> str | None:
        """Why the formula is not in this language, or None if it is."""
        arities = self.arities
        for node in subformulas(formula):
            if node.name or (node is formula and self.has_sequents and (is_sequent(node) or node.op == SAME_VALUE)):
                continue
            if node.op not in arities:
                return self.describe_lack(symbol_of(node.op))
            if len(node.args) > 2 and node.op in self.unchained:
                return self.describe_chain(symbol_of(node.op))
        return None


USUAL = Language()


def make_sequent(left: Sequence[Formula], right: Sequence[Formula]) -> Formula:
    """The sequent as one formula, in a language that has sequents. `|- A` is just A."""
    return right[0] if not left and len(right) == 1 else apply_sign(f"{TURNSTILE}{len(left)}", (*left, *right))


def is_sequent(formula: Formula) -> bool:
    return formula.op[0] == TURNSTILE


def sides_of(formula: Formula) -> tuple[tuple[Formula, ...], tuple[Formula, ...]]:
    """The premises and the conclusions of a sequent. Any other formula is its own conclusion."""
    if not is_sequent(formula):
        return (), (formula,)
    count = int(formula.op[1:])
    return formula.args[:count], formula.args[count:]


def expand_each(formula: Formula, definitions: Definitions) -> dict[Formula, Formula]:
    """What each subformula becomes when the defined connectives are replaced."""
    made: dict[Formula, Formula] = {}
    for node in subformulas(formula):
        made[node] = rebuild(node, made)
        if node.op in definitions:
            left, right = definitions[node.op]
            made[node] = substitute(right, dict(zip(left.args, made[node].args, strict=True)))
    return made


def expand(formula: Formula, definitions: Definitions) -> Formula:
    """The formula with each defined connective replaced by its definition."""
    return expand_each(formula, definitions)[formula] if definitions else formula


def nest_in_pairs(formula: Formula) -> Formula:
    """The formula with two operands for each `&` and `|`: `a & b & c` becomes `a & (b & c)`."""
    made: dict[Formula, Formula] = {}
    for node in subformulas(formula):
        is_chain = node.op in ("and", "or")
        made[node] = made[node.args[-1]] if is_chain else rebuild(node, made)
        for operand in reversed(node.args[:-1] if is_chain else ()):
            made[node] = make(node.op, (made[operand], made[node]))
    return made[formula]


def apply_set_sign(values: Iterable[str], formula: Formula) -> Formula:
    """The signed formula `{0,h} A`, which says that A has one of these values. They must be in their logic's order."""
    return apply_sign("{" + ",".join(values) + "}", (formula,))


def is_set_sign(op: str) -> bool:
    return op[0] == "{"


def values_in_sign(op: str) -> list[str]:
    return list(filter(None, op[1:-1].split(",")))


def name_falsum(formula: Formula) -> str:
    """The atom that stands for false, in a logic in which a world may force that. The formula does not have it."""
    name = "⊥"
    while name in formula.atoms:
        name += "'"
    return name
