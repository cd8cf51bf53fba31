"""From formulas to terms and back, and the goals that say how large an unknown term may be."""

from collections.abc import Iterable, Iterator

from unification import reify, unify

from ncdp.basics.errors import InputError
from ncdp.basics.oracle import Oracle
from ncdp.calculi import meaning as calculi
from ncdp.formats.reading import Input, problem_for
from ncdp.rules.backward.bindings import Bindings
from ncdp.rules.goals import DELTA0, DELTA1, seto
from ncdp.rules.meaning.tree import RUNNER, Call, Declaration, Goal, State, Tree, lall
from ncdp.rules.terms.nodes import AND, OR
from ncdp.rules.terms.plain import FALSE, NOT, TRUE, Codec, Likeness, Sort, Term, admit_names, formula_of
from ncdp.rules.trvld.loading import TRVLD
from ncdp_translations.formula import Formula
from ncdp_translations.synthesis.by_shape import Demand


def term(input: Input) -> Term:
    """The term of a formula or its text, in negation normal form and without duplicates or inner constants."""
    given = problem_for("meaning", input).formula
    admit_names(given.atoms)
    store = TRVLD.store(given.atoms)
    return Codec(store).term(store.load(given))


def formula(term: Term) -> Formula:
    """The formula that a term stands for. A calculus's terms may have any connective."""
    return calculi.formula_of(Bindings({}).value(term))


def delta0o(a: Term, literals: Term) -> Goal:
    """Delta-0: literals that the formula visibly implies, as a tuple in the order of their names."""
    return seto(DELTA0, a, literals)


def delta1o(a: Term, literals: Term) -> Goal:
    """Delta-1: literals that each visibly imply the formula, as a tuple in the order of their names."""
    return seto(DELTA1, a, literals)


def equivo(a: Term, b: Term) -> Goal:
    """The two formulas are equivalent. If one is unknown, the smallest come first."""
    return Call(_EQUIVALENT, (a, b))


def _if_equivalent(a: Term, b: Term) -> list[tuple[()]]:
    one, other = formula_of(a), formula_of(b)
    return [()] if Oracle((one & other).atoms).separate(one, other) is None else []


def _equivalence_to(*terms: Term) -> Demand:
    """To the one that is known."""
    known = formula_of(next(term for term in terms if term is not None))
    return Demand(true=known, false=~known)


_EQUIVALENT = Declaration("equivo", None, (Sort.FORMULA,) * 2, 2, compute=_if_equivalent, demand=_equivalence_to)


def withino(literals: int, *goals: Goal) -> Goal:
    """The goals hold, and their unknowns have at most so many literals in all. So `run(0, ...)` ends."""
    return lambda state: state.get(RUNNER, Tree.usual_runner)(lall(goals), state, most=literals)


def formulao(a: Term, atoms: Iterable[str], literals: int) -> Goal:
    """The term is in normal form, and has at most so many literals over these atoms. Smaller terms come first."""
    names = list(dict.fromkeys(atoms))
    if not all(isinstance(name, str) for name in names) or not isinstance(literals, int):
        raise InputError("formulao takes a term, the names of the atoms, and a number of literals")
    leaves = [leaf for name in names for leaf in (name, (NOT, name))]

    def goal(state: State) -> Iterator[State]:
        wanted = reify(a, state)
        if Bindings({}).unknown(wanted) is None:
            yield from [state] if wanted in (TRUE, FALSE) or _leaves_of(wanted, leaves, None) <= literals else []
            return
        for candidate in _all_terms(leaves, literals):
            if (extended := unify(wanted, candidate, state)) is not False:
                yield extended

    return goal


def _leaves_of(term: Term, leaves: list[Term], parent: str | None) -> float:
    """The number of a term's leaves. It is infinite if the term is not in normal form."""
    if term in leaves:
        return 1
    if type(term) is not tuple or len(term) < 3 or term[0] not in (AND, OR) or term[0] == parent:
        return float("inf")
    total = sum(_leaves_of(operand, leaves, term[0]) for operand in term[1:])
    return total if total < float("inf") and _are_distinct(term[1:]) else float("inf")


def _are_distinct(operands: tuple[Term, ...]) -> bool:
    return len(set(map(Likeness(), operands))) == len(operands)


def _all_terms(leaves: list[Term], most: int) -> Iterator[Term]:
    def junctions(kind: str, size: int) -> Iterator[Term]:
        """With one literal, that stands in for it."""
        if size == 1:
            return iter(leaves)
        listed = sequences(OR if kind == AND else AND, size, size - 1)
        return ((kind, *operands) for operands in listed if _are_distinct(operands))

    def sequences(kind: str, size: int, largest: int) -> Iterator[tuple[Term, ...]]:
        if not size:
            yield ()
        for first_size in range(1, min(size, largest) + 1):
            for first in junctions(kind, first_size):
                yield from ((first, *rest) for rest in sequences(kind, size - first_size, largest))

    yield from (TRUE, FALSE, *(leaves if most > 0 else ()))
    for size in range(2, most + 1):
        yield from junctions(AND, size)
        yield from junctions(OR, size)
