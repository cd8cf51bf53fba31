"""Looking for a witness against a calculus: a loop, a valid formula without a derivation, or two normal forms."""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import islice, takewhile
from random import Random
from typing import NamedTuple

from ncdp.basics.errors import NoAnswerError
from ncdp.basics.oracle import is_tautology
from ncdp.calculi.calculus import Calculus
from ncdp.calculi.meaning import RuleRelations, formula_of, sequent_of, term_of, terms_of
from ncdp.calculi.metatheory.confluence import overlaps
from ncdp.calculi.metatheory.instances import Values, instance, small_values
from ncdp.calculi.searching import Manner, SearchOutcome, run_search
from ncdp.calculi.underivable import is_surely_underivable
from ncdp.rules.language.rule import JUNCTIONS, SIDES, Rule, Sequent, match_pattern, with_atoms
from ncdp.samples.formula_passes import passes_for
from ncdp.samples.shrinking import reductions
from ncdp.samples.small import formulas_of_size
from ncdp.tasks.options import Options
from ncdp_translations.formula import Formula, atom, subformulas, substitute, tree_size
from ncdp_translations.language import USUAL, make_sequent

_INFERENCES, _MEGABYTES = 500_000, 8
_MOST_ATOMS, _MOST_OF_A_SIZE, _FUZZED = 8, 12_000, 1_000
_PATIENCE = 6
"""The search ends once so many formulas have reached those limits."""
MOST_VISITED = 400
_INSTANCES, _LONGEST = 6, 8


class WitnessEffort(NamedTuple):
    """All formulas of up to so many nodes, and then so many fuzzed ones."""

    nodes: int
    fuzzed: int


class Found(NamedTuple):
    """The outcome of a search for a `witness`.

    `extent` says in what sense it is the smallest, or how far the search went.
    """

    witness: Formula | None
    extent: str


_Test = Callable[[Formula], bool | None]
"""None if a limit was reached."""


def _candidates(calculus: Calculus, effort: WitnessEffort, likely: Sequence[Formula]) -> Iterator[tuple[int, Formula]]:
    """The formulas to try. Each comes with its number of nodes while they are enumerated, and afterwards with 0."""
    for size in range(1, effort.nodes + 1):
        yield from ((size, goal) for goal in _list_goals(calculus, size))
    yield from ((0, formula) for formula in likely)
    for index in range(effort.fuzzed):
        yield 0, calculus.logic.make_case(Random(f"0/{index}"), index, _MOST_ATOMS)[1]


def _list_goals(calculus: Calculus, size: int) -> Iterator[Formula]:
    """All formulas with so many nodes, and the sequents with up to two premises if the language has those."""
    language = calculus.logic.language
    left_out = () if language == USUAL else [op for op in ("iff", "xor", "true") if op in calculus.definitions]
    arities = {op: arity for op, arity in language.arities.items() if op not in left_out}
    for count in (1, 2, 3) if language.has_sequents else (1,):
        yield from (make_sequent(each[:-1], each[-1:]) for each in formulas_of_size(size, arities, count))


def _choose_effort(calculus: Calculus) -> WitnessEffort:
    """A language with more connectives has more formulas of each size, and so gets fewer nodes."""
    if calculus.logic.language == USUAL:
        return WitnessEffort(6, _FUZZED)
    sizes = takewhile(
        lambda size: not list(islice(_list_goals(calculus, size), _MOST_OF_A_SIZE, _MOST_OF_A_SIZE + 1)), range(1, 12)
    )
    return WitnessEffort(max(sizes, default=1), _FUZZED)


def _smallest(calculus: Calculus, is_witness: _Test, effort: WitnessEffort, likely: Sequence[Formula] = ()) -> Found:
    unsettled, settled_nodes, further, passes = 0, 0, 0, passes_for(calculus.logic.language)
    for size, formula in _candidates(calculus, effort, likely):
        settled_nodes = settled_nodes if unsettled else (size or effort.nodes + 1) - 1
        if (outcome := is_witness(formula)) and size and not unsettled:
            return Found(formula, "the smallest")
        if outcome:
            *_, best = formula, *reductions(formula, passes, lambda other: bool(is_witness(other)))
            return Found(best, f"shrunk; none has {settled_nodes} nodes or fewer")
        unsettled, further = unsettled + (outcome is None), further + (not size and outcome is not None)
        if unsettled == _PATIENCE:
            break
    left = f"; {unsettled} took too long" if unsettled else ""
    return Found(None, f"all formulas of up to {settled_nodes} nodes, and {further:,} larger ones{left}")


def _search_within_limits(
    calculus: Calculus, formula: Formula, manner: Manner, kinds: Sequence[str] = ()
) -> SearchOutcome | None:
    """A search, or None if the rules loop or a limit is reached.

    The limit on memory ends one whose sequents keep growing.
    """
    try:
        run = run_search(calculus, formula, manner, Options(memory=_MEGABYTES), kinds, MOST_VISITED, _INFERENCES)
    except (NoAnswerError, MemoryError):
        return None
    return None if run.is_stopped else run


def is_derived_quickly(calculus: Calculus, goal: Formula, manner: Manner = "quick") -> bool:
    """Whether a brief search finds a derivation."""
    run = _search_within_limits(calculus, goal, manner)
    return bool(run and run.is_derived)


def _search_thoroughly(calculus: Calculus, goal: Formula) -> tuple[bool | None, str | None]:
    """Whether there is a derivation, or None at a limit. With "no" comes why one may have been missed, if it may."""
    if is_surely_underivable(calculus, goal):
        return False, None
    run = _search_within_limits(calculus, goal, "thorough")
    if calculus.kind == "sequents" and not (run and (run.is_derived or not run.gap)):
        deepest = _search_within_limits(calculus, goal, "shortest")
        run = deepest if deepest and deepest.is_derived else run
    return (run.is_derived, run.gap) if run else (None, None)


def is_derivable(calculus: Calculus, goal: Formula) -> bool | None:
    """Whether the goal has a derivation. None if none is found, and yet the search may have missed one."""
    is_derived, gap = _search_thoroughly(calculus, goal)
    return is_derived or (None if gap else is_derived)


@cache
def find_unprovable_formula(calculus: Calculus) -> Found:
    """A valid formula for which the thorough search finds no derivation."""
    is_valid = calculus.logic.is_valid

    def is_witness(formula: Formula) -> bool | None:
        if not (is_tautology if calculus.logic.has_usual_laws else is_valid)(formula):
            return False
        if is_derived_quickly(calculus, formula) or not is_valid(formula):
            return False
        is_derived, _ = _search_thoroughly(calculus, formula)
        return None if is_derived is None else not is_derived

    return _smallest(calculus, is_witness, _choose_effort(calculus))


def gap_in_search(calculus: Calculus, formula: Formula) -> str | None:
    """Why that search may have missed one."""
    return _search_thoroughly(calculus, formula)[1]


def list_failed_sequents(calculus: Calculus) -> Iterator[Sequent]:
    """The sequents on which the search fails, for a valid formula without a derivation. The smallest come first."""
    if calculus.logic.has_semantics and (formula := find_unprovable_formula(calculus).witness) is not None:
        run = _search_within_limits(calculus, formula, "quick", ["failed"])
        failed = dict.fromkeys(note.sequent for note in (run.notes if run else ()))
        yield from sorted(failed, key=lambda sequent: sum(map(tree_size, sequent.items)))


def normal_forms(calculus: Calculus, formula: Formula) -> Sequence[Formula] | None:
    """The normal forms that are reached after different first steps, or None if a limit was reached."""
    run = _search_within_limits(calculus, formula, "diverging")
    return None if run is None else run.normal_forms


def find_diverging_formula(calculus: Calculus) -> Found:
    """A formula with two normal forms."""

    def is_witness(formula: Formula) -> bool | None:
        found = normal_forms(calculus, formula)
        return None if found is None else len(found) > 1

    return _smallest(
        calculus, is_witness, WitnessEffort(5, 100), [with_atoms(overlap)[0] for overlap in overlaps(calculus)]
    )


class Move(NamedTuple):
    """The `rule` leads to this `sequent`, its premise of that `number`."""

    rule: Rule
    number: int
    sequent: Sequent


def find_loop(calculus: Calculus) -> tuple[Sequent, Sequence[Move]] | None:
    """A start, and moves that can be made again where they end. The search begins at small instances of the rules."""
    relations = RuleRelations(calculus)
    waiting = deque((start, tuple[Move, ...]()) for start in dict.fromkeys(_starts(relations)))
    seen = set()
    for _ in range(MOST_VISITED):
        if not waiting:
            break
        start, moves = waiting.popleft()
        for move in _moves(relations, moves[-1].sequent if moves else start):
            longer = (*moves, move)
            for place, earlier in enumerate([start, *(each.sequent for each in moves)]):
                if _repeats(calculus, earlier, longer[place:]):
                    return earlier, longer[place:]
            if (start, move.sequent) not in seen and len(longer) < _LONGEST:
                seen.add((start, move.sequent))
                waiting.append((start, longer))
    return None


def _starts(relations: RuleRelations) -> Iterator[Sequent]:
    calculus = relations.calculus
    for rule in calculus.rules:
        all_alike: Values = {name: [] if name in rule.contexts else [atom("p")] for name in rule.names}
        usual, *others = islice(small_values(rule, calculus.logic.language), 200)
        instances = (instance(calculus, rule, values) for values in (usual, all_alike, *others))
        for sequents in islice(filter(None, instances), _INSTANCES):
            tidy = (tuple(relations.tidy(term_of(calculus.prepare(each))) for each in side) for side in sequents[0])
            yield sequent_of(tidy)


def _moves(relations: RuleRelations, sequent: Sequent) -> Iterator[Move]:
    rules = {rule.name: rule for rule in relations.calculus.rules}
    if relations.calculus.kind == "rewriting":
        for name, after in relations.steps(term_of(sequent.right[0])):
            yield Move(rules[name], 0, Sequent((), (formula_of(after),)))
        return
    for name, premises in relations.steps(terms_of(sequent)):
        yield from (Move(rules[name], number, sequent_of(premise)) for number, premise in enumerate(premises))


def _repeats(calculus: Calculus, start: Sequent, moves: Sequence[Move]) -> bool:
    end = moves[-1].sequent
    if calculus.kind == "sequents":
        sides = [(Counter(start[side]), Counter(end[side]), side) for side in SIDES]
        return all(
            old == new or (old < new and all(_passes_on(move, side) for move in moves)) for old, new, side in sides
        )
    (before,), (after,) = start.right, end.right
    if calculus.is_modulo_order and before.op in JUNCTIONS:
        return after is before
    if calculus.is_modulo_order or not all(move.rule.is_uniform for move in moves) or calculus.simplifies:
        return before in subformulas(after)
    general = substitute(before, {atom(name): atom(f"A{name}") for name in before.atoms})
    return any(match_pattern(general, part, {}) is not None for part in subformulas(after))


def _passes_on(move: Move, side: int) -> bool:
    """Whether further formulas on this side would come through unchanged."""
    rule = move.rule
    return not rule.absences and any(
        each.name and each in rule.premises[move.number][side] for each in rule.contexts_in(rule.conclusion[side])
    )
