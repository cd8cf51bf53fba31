"""Normal forms by distribution: at once, or in the lecture's six steps; and their predicted size.

`distribution.cnf` reaches the same clauses without the tautologies that step 1 leads to below a negation.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ncdp_translations.clausal.clauses import Clause, Clauses, Signed, already_clauses, cases
from ncdp_translations.clausal.verbatim import in_order
from ncdp_translations.formula import FALSE, TRUE, Formula, atom, implies, make, rebuild, subformulas, substitute
from ncdp_translations.graph import SATURATED, TooLargeError, approximately, postorder
from ncdp_translations.names import helper_prefix
from ncdp_translations.nnf import DUAL

MAX_CLAUSES = 1_000_000
MAX_LITERALS = 20_000_000
_MAX_SHOWN_CLAUSES = 10_000


class Size(NamedTuple):
    """The size of a clause form, before tautologies and duplicates are deleted. A constant counts as a literal."""

    clauses: int
    literals: int

    @property
    def fits(self) -> bool:
        return self.clauses <= MAX_CLAUSES and self.literals <= MAX_LITERALS


def predicted_size(formula: Formula) -> Size:
    """The table's count: sums for a conjunction and products for a disjunction. No clause is built."""
    sizes: tuple[dict[Formula, tuple[int, int]], ...] = ({}, {})
    for node in subformulas(formula):
        for positive in (False, True):
            clauses = literals = 0 if node.args else 1
            for case in cases(node, positive) if node.args else ():
                count, length = 1, 0
                for operand, sign in case:
                    more, longer = sizes[sign][operand]
                    count, length = count * more, length * more + longer * count
                    if length > SATURATED:
                        count, length = min(count, SATURATED), SATURATED
                clauses, literals = clauses + count, literals + length
            sizes[positive][node] = min(clauses, SATURATED), min(literals, SATURATED)
    return Size(*sizes[True][formula])


def require_fit(formula: Formula, what: str) -> None:
    size = predicted_size(formula)
    if not size.fits:
        raise TooLargeError(
            f"{what} would have {approximately(size.clauses)} clauses with {approximately(size.literals)} literals; "
            f"the limits are {MAX_CLAUSES:,} and {MAX_LITERALS:,}"
        )


def cnf(formula: Formula, what: str = "the conjunctive normal form", keep_tautologies: bool = False) -> Clauses:
    """An equivalent set of clauses. Raises `TooLargeError` before building one that would not fit."""
    if written := already_clauses(formula):
        return written
    require_fit(formula, what)
    return Clauses(formula.atoms, distribute(formula, formula.atoms, keep_tautologies))


_Agenda = tuple[Signed, "_Agenda"] | None


def distribute(formula: Formula, names: Sequence[str], keep_tautologies: bool = False) -> list[Clause]:
    """The clauses, without repeated literals or repeated clauses."""
    found: dict[frozenset[int], Clause] = {}
    for clause in _clauses(formula, in_order(names), keep_tautologies):
        found.setdefault(frozenset(clause), clause)
    return list(found.values())


def _clauses(formula: Formula, number: dict[str, int], keep_tautologies: bool) -> Iterator[Clause]:
    """The clauses of a formula.

    Each takes one case of each conjunction that it meets. Going depth first copies no partial result.
    """
    clause: dict[int, None] = {}
    choices: list[tuple[Sequence[Signed], _Agenda, int]] = [([(formula, True)], None, 0)]
    while choices:
        case, agenda, length = choices.pop()
        while len(clause) > length:
            clause.popitem()
        for part in reversed(case):
            agenda = (part, agenda)
        while agenda:
            (node, positive), agenda = agenda
            if node.op != "atom":
                choices += [(case, agenda, len(clause)) for case in reversed(cases(node, positive))]
                break
            literal = number[node.name] if positive else -number[node.name]
            if -literal in clause and not keep_tautologies:
                break
            clause[literal] = None
        else:
            yield tuple(clause)


def six_steps(formula: Formula, *, conjunctive: bool) -> Iterator[tuple[str, Formula | None]]:
    """Each step's name and result. Step 5's is None where it is too large to show."""
    current = _rewritten(formula, _without_equivalence)
    yield "step 1 eliminate equivalences", current
    current = _rewritten(current, lambda node: ~node.args[0] | node.args[1] if node.op == "implies" else node)
    yield "step 2 eliminate implications", current
    current = _negations_inward(current)
    yield "step 3 push negations inward", current
    current = _rewritten(current, lambda node: node.args[0].args[0] if _is_double_negation(node) else node)
    yield "step 4 eliminate multiple negations", current
    yield f"step 5 push {'dis' if conjunctive else 'con'}junctions inward", _distribute_fully(current, conjunctive)
    yield "step 6 eliminate constants", cnf(formula).formula() if conjunctive else cnf(~formula).negation()


def _rewritten(formula: Formula, rule: Callable[[Formula], Formula]) -> Formula:
    new: dict[Formula, Formula] = {}
    for node in subformulas(formula):
        new[node] = rule(rebuild(node, new)) if node.args else node
    return new[formula]


def _without_equivalence(node: Formula) -> Formula:
    if node.op not in ("iff", "xor"):
        return node
    both = implies(*node.args) & implies(*reversed(node.args))
    return both if node.op == "iff" else ~both


def _is_double_negation(node: Formula) -> bool:
    return node.op == "not" and node.args[0].op == "not"


def _negations_inward(formula: Formula) -> Formula:
    """The formula with its negations moved to the leaves. They pile up there for step 4, but never more than two."""

    def below(item: tuple[Formula, int]) -> list[tuple[Formula, int]]:
        node, count = item
        return [(operand, (1, 2, 1)[count] if node.op == "not" else count) for operand in node.args]

    new: dict[tuple[Formula, int], Formula] = {}
    for item in postorder((formula, 0), below):
        (node, count), operands = item, tuple(map(new.__getitem__, below(item)))
        if node.op in DUAL:
            new[item] = make(DUAL[node.op] if count == 1 else node.op, operands)
        else:
            new[item] = operands[0] if operands else (node, ~node, ~~node)[count]
    return new[formula, 0]


def _distribute_fully(formula: Formula, conjunctive: bool) -> Formula | None:
    """The formula after distributing. The constants pass through as if they were atoms."""
    prefix = helper_prefix("c", formula.atoms)
    stand_ins = {TRUE: atom(f"{prefix}1"), FALSE: atom(f"{prefix}0")}
    hidden = substitute(formula if conjunctive else ~formula, stand_ins)
    if predicted_size(hidden).clauses > _MAX_SHOWN_CLAUSES:
        return None
    clauses = Clauses(hidden.atoms, distribute(hidden, hidden.atoms))
    return substitute(clauses.formula() if conjunctive else clauses.negation(), {b: a for a, b in stand_ins.items()})
