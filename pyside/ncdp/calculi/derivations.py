"""What a calculus makes of one formula: its derivation, the branch that stays open, or a normal form."""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import count, islice
from typing import NamedTuple

from ncdp.basics.errors import Cause, InputError, NoAnswerError
from ncdp.basics.steps import MAX_STEPS, Step
from ncdp.calculi.calculus import Calculus
from ncdp.calculi.metatheory.analysis import analysis_of
from ncdp.calculi.prover import THOROUGH_INFERENCES, events_of, unsound_rules, warnings_about
from ncdp.calculi.reading import load_calculus
from ncdp.calculi.searching import Manner, Note, count_inferences, run_search
from ncdp.rules.language.rule import RIGHT, SIDES, Sequent, join_in_chains
from ncdp.tasks.options import Options
from ncdp_translations.formula import Formula, subformulas
from ncdp_translations.graph import Nested, postorder, run_nested
from ncdp_translations.language import make_sequent

_MOST_NOTES, _MOST_SHORTENED = 50_000, 40
_SHARE = 0.02
"""Of the time limit, for a shorter derivation."""


class SearchRecord(NamedTuple):
    """The steps of a search.

    For sequents they come premises first, and `premises` has their places. For other kinds they come in the search's
    order.

    If it has an `open_end`, the steps are only those that lead there. A derivation of a sequent `is_shortest` if no
    tree has fewer steps.
    """

    steps: Sequence[Note]
    premises: Sequence[Sequence[int]] = ()
    open_end: Sequent | None = None
    is_shortest: bool = True


def find_derivation(calculus: Calculus, formula: Formula, is_derivable: bool, options: Options) -> SearchRecord:
    """Search again, taking notes. The engine has said whether the formula `is_derivable`. This runs in a worker."""
    may_loop = calculus.kind == "sequents" and not analysis_of(calculus).measure
    is_proof = is_derivable and calculus.kind == "sequents"
    kinds = ["proved"] if is_proof else ["tried", "failed", "rewrote", "wholes"]
    manners: list[tuple[Manner, int | None]] = [("literal", None), ("thorough", THOROUGH_INFERENCES)]
    if may_loop:
        brief, long = count_inferences(options, _SHARE), count_inferences(options, 0.5)
        manners = [("literal", brief), ("shortest", brief), ("literal", long), manners[1], ("shortest", long)]
        manners = manners if is_proof else [("literal", THOROUGH_INFERENCES), manners[3]]
    runs = (run_search(calculus, formula, manner, options, kinds, _MOST_NOTES, limit) for manner, limit in manners)
    run = next((run for run in runs if run.is_derived == is_derivable), None)
    if run is None or run.is_cut:
        raise NoAnswerError(Cause.TOO_LARGE, "the search in the calculus is too long to show")
    if calculus.kind == "rewriting":
        return SearchRecord(run.notes)
    if is_derivable and calculus.kind == "tableau":  # a cut may need a formula for its subformulas alone
        steps = _drop_failed_jumps(run.notes)
        added = {item for note in steps for premise in note.premises for item in premise.items}
        parts = {part for item in calculus.start(formula).items for part in subformulas(item)}
        may_prune = not any(rule.chosen for rule in calculus.rules) or added <= parts
        return SearchRecord(_prune_tableau(steps) if may_prune else steps)
    return _shorten(calculus, run.notes, options) if is_proof else _find_open_branch(run.notes)


def find_some_derivation(calculus: Calculus, goal: Formula, inferences: int) -> SearchRecord | None:
    """A derivation in a sequent calculus, or None if none is found soon."""
    manners: tuple[Manner, ...] = ("literal", "shortest")
    runs = (run_search(calculus, goal, manner, None, ["proved"], _MOST_NOTES, inferences) for manner in manners)
    return next((_share_subproofs(run.notes) for run in runs if run.is_derived and not run.is_cut), None)


def _count_steps(record: SearchRecord) -> list[int]:
    """For each step, how many its derivation has as a tree."""
    counts: list[int] = []
    for places in record.premises:
        counts.append(1 + sum(counts[place] for place in places))
    return counts


def _shorten(calculus: Calculus, proved: Sequence[Note], options: Options) -> SearchRecord:
    """The derivation with the fewest steps, if that is found in time. Otherwise some of its parts are shortened."""
    first = _share_subproofs(proved)
    counts, root = _count_steps(first), len(first.steps) - 1
    waiting, better, is_shortest = [root], list[Note](), True
    for place in islice(waiting, _MOST_SHORTENED):
        limit = count_inferences(options, _SHARE if place == root else 2 * _SHARE / _MOST_SHORTENED)
        goal = make_sequent(*first.steps[place].sequent)
        run = run_search(calculus, goal, "shortest", options, ["proved"], _MOST_NOTES, limit)
        if run.is_derived and not run.is_cut:
            better += run.notes if len(run.notes) < counts[place] else []
        else:
            is_shortest = False
            waiting += (each for each in first.premises[place] if counts[each] > 2 and each not in waiting)
    return _share_subproofs([*better, *proved])._replace(is_shortest=is_shortest)


def _key(sequent: Sequent) -> Hashable:
    return tuple(frozenset(Counter(side).items()) for side in sequent)


def _share_subproofs(proved: Sequence[Note]) -> SearchRecord:
    """A derivation in which each sequent is proved once.

    Its first proof is taken, which rests on earlier ones alone.
    """
    first = {_key(note.sequent): note for note in reversed(proved)}
    order = postorder(_key(proved[-1].sequent), lambda key: map(_key, first[key].premises))
    places = {key: place for place, key in enumerate(order)}
    return SearchRecord(
        [first[key] for key in order], [[places[_key(p)] for p in first[key].premises] for key in order]
    )


def _find_open_branch(notes: Sequence[Note]) -> SearchRecord:
    """The branch that stayed open. It follows the last choices, to a sequent on which the search took no step."""
    branch: list[Note] = []
    found = SearchRecord([])
    for note in notes:
        was_tried = any(_key(tried.sequent) == _key(note.sequent) for tried in branch[note.depth : note.depth + 1])
        if note.kind == "failed" and not was_tried:
            found = SearchRecord(branch[: note.depth], open_end=note.sequent)
        branch[note.depth :] = [note] if note.kind == "tried" else []
    return found


def _drop_failed_jumps(notes: Sequence[Note]) -> list[Note]:
    """The steps of a closed tableau. After a failure, the search has gone back to try another jump."""
    steps: list[Note] = []
    starts: dict[int, int] = {}
    has_failed = False
    for note in notes:
        if note.kind == "tried":
            del steps[starts[note.depth] if has_failed else len(steps) :]
            starts[note.depth] = len(steps)
            steps.append(note)
        has_failed = note.kind == "failed"
    return steps


def _prune_tableau(steps: Sequence[Note]) -> Sequence[Note]:
    """A closed tableau without the steps whose formulas are not used."""
    done: list[tuple[list[Note], set[tuple[int, Formula]]]] = []
    for step in reversed(steps):
        below = [done.pop() for _ in step.premises]
        added = list(map(_list_signed_formulas, step.premises))
        needs = _list_signed_formulas(step.used).union(
            *(needed - new for (_, needed), new in zip(below, added, strict=True))
        )
        spared = (each for each, new in zip(below, added, strict=True) if each[1].isdisjoint(new))
        done.append(next(spared, None) or ([step, *(later for notes, _ in below for later in notes)], needs))
    return done[0][0]


def _list_signed_formulas(sequent: Sequent) -> set[tuple[int, Formula]]:
    return {(side, formula) for side in SIDES for formula in sequent[side]}


class Rewritten(NamedTuple):
    formula: Formula
    steps: list[Step]
    warnings: list[str]


def rewrite_to_normal_form(rules: str, formula: Formula, options: Options) -> Rewritten:
    """Rewrite a formula with a rewrite system until no rule fits. This runs in a worker."""
    calculus = load_calculus(rules)
    if calculus.kind != "rewriting":
        raise InputError(
            f"{calculus.name} is no rewrite system, so it has no normal forms: its first line is not 'rewriting'"
        )
    run = run_search(calculus, formula, "normal", options, ["rewrote"] if options.trace else [], MAX_STEPS)
    warnings = [*warnings_about(calculus), *unsound_rules(calculus).values()]
    return Rewritten(join_in_chains(run.normal_forms[0]), list(events_of(calculus, run)), warnings)


class TableauLine(NamedTuple):
    """One line of a tableau.

    `level` counts the forks above it. A line without a `formula` is the `ending` of a branch.
    """

    level: int
    begins_branch: bool
    rule: str
    sources: Sequence[int]
    number: int = 0
    side: int = RIGHT
    formula: Formula | None = None
    ending: str = "closed"


def tableau_entries(calculus: Calculus, formula: Formula, found: SearchRecord) -> list[TableauLine]:
    """The lines of a tableau. An open tableau shows only its open branch."""
    entries: list[TableauLine] = []
    steps, numbers, jumping = iter(found.steps), count(1), {rule.name: rule.jumps for rule in calculus.rules}

    def branch(added: Sequent, above: dict[tuple[int, Formula], int], origin: TableauLine) -> Nested[None]:
        known = dict(above)
        for item in ((side, each) for side in SIDES for each in added[side]):
            if item not in known:
                known[item] = next(numbers)
                entries.append(origin._replace(number=known[item], side=item[0], formula=item[1]))
                origin = origin._replace(begins_branch=False)
        if not (step := next(steps, None)):
            entries.append(TableauLine(origin.level, False, "", (), ending="open"))
            return
        premises, jumps = list(enumerate(step.premises)), jumping.get(step.rule, ())
        if found.open_end:
            later = [*(each.sequent for each in found.steps), found.open_end][step.depth + 1]
            kept = [Sequent(step.sequent.left, () if number in jumps else step.sequent.right) for number, _ in premises]
            premises = [(n, new) for n, new in premises if all({*later[s]} == {*kept[n][s], *new[s]} for s in SIDES)][
                :1
            ]
        sources, forks = sorted({known[side, each] for side in SIDES for each in step.used[side]}), len(premises) > 1
        entry = TableauLine(origin.level + forks, forks, step.rule, sources)
        entries.extend([] if premises else [entry])
        for number, premise in premises:
            true = {item: line for item, line in known.items() if item[0] != RIGHT}
            yield branch(premise, true if number in jumps else known, entry)

    run_nested(branch(calculus.start(formula), {}, TableauLine(0, False, "supposed", ())))
    return entries
