"""Looking for a sequent or a formula from which the rules go on for ever."""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from ncdp.rules.calculi.instances import Values, instance, small_values
from ncdp.rules.calculi.patterns import JUNCTIONS, matched
from ncdp.rules.calculi.relations import RuleRelations
from ncdp.rules.calculi.syntax import SIDES, Calculus, Rule, Sequent
from ncdp.rules.calculi.terms import formula_of, sequent_of, term_of, terms_of
from ncdp_translations.formula import atom, subformulas, substitute

MOST_VISITED = 400
_INSTANCES, _LONGEST = 6, 8


class Move(NamedTuple):
    """The `rule` leads to this `sequent`, its premise of that `number`."""

    rule: Rule
    number: int
    sequent: Sequent


def loop_in(calculus: Calculus) -> tuple[Sequent, Sequence[Move]] | None:
    """Moves that can be made again where they end. It starts from small instances of the rules."""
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
        usual, *others = islice(small_values(rule), 200)
        instances = (instance(calculus, rule, values) for values in (usual, all_alike, *others))
        for sequents in islice(filter(None, instances), _INSTANCES):
            tidy = (tuple(relations.tidied(term_of(calculus.prepared(each))) for each in side) for side in sequents[0])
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
    return any(matched(general, part, {}) is not None for part in subformulas(after))


def _passes_on(move: Move, side: int) -> bool:
    """Whether further formulas on this side would come through unchanged."""
    rule = move.rule
    return not rule.absences and any(
        each in rule.premises[move.number][side] for each in rule.contexts_in(rule.conclusion[side])
    )
