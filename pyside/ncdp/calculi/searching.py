"""Running the generated program. calculus.pl is the other side, and only a worker may use this."""

import time
from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import count
from typing import Literal, NamedTuple

from ncdp.calculi.calculus import CLOSURE, Calculus, find_clash
from ncdp.calculi.program import generate_program, list_connectives, spell_functor
from ncdp.calculi.writing import TYPED
from ncdp.rules.language.rule import Sequent, is_capital, join_in_chains
from ncdp.swipl import bridge
from ncdp.swipl.terms import Goal
from ncdp.tasks.options import Options
from ncdp.tasks.provers import give_up
from ncdp_translations.formula import TRUE, Formula, apply_sign, atom, tree_size
from ncdp_translations.graph import TooLargeError
from ncdp_translations.names import helper_prefix

Manner = Literal["quick", "literal", "thorough", "shortest", "normal", "diverging"]
"""`quick` is the usual search. `literal` keeps repeated formulas, so that its steps are a derivation as they stand.
`thorough` keeps every choice open, and `shortest` deepens by the number of steps. `normal` asks a rewrite system for
the normal form, and `diverging` for that of each result of one step.
"""
MAX_NODES, _NOTED_NODES = 5_000_000, 500_000
_INFERENCES_A_SECOND, _LONGEST_RUN = 2_500_000, 1_000_000
_FIRST_NEW_ATOM = 1_000_000_000
_modules = count()


class Note(NamedTuple):
    """One event of a search: a rule was `tried` on the `sequent`, `proved` it or `rewrote` it; or all rules `failed`.

    A tableau's rule has `used` some formulas of the branch. For a rewrite, that is what the part has become, and the
    one premise is the whole formula if that was wanted.
    """

    kind: str
    rule: str
    depth: int
    sequent: Sequent
    used: Sequent = Sequent((), ())
    premises: Sequence[Sequent] = ()


class SearchOutcome(NamedTuple):
    """The outcome of one search.

    If it `is_stopped` by the limit on inferences, `is_derived` is None. If it `is_cut`, later `notes` are lost.

    A `gap` says why even the thorough search may have missed a derivation.
    """

    is_derived: bool | None
    is_stopped: bool
    fired: Counter[str]
    notes: list[Note]
    is_cut: bool
    normal_forms: tuple[Formula, ...]
    peak_size: int
    gap: str | None


def count_inferences(options: Options, share: float) -> int:
    """About as many inferences as fit into this share of the time limit. Unlike a time, they make a run repeatable."""
    return int(min(options.timeout, _LONGEST_RUN) * share * _INFERENCES_A_SECOND) + 1


@cache
def load_program(calculus: Calculus) -> str:
    """Load the calculus's program once, and give the name of its Prolog module."""
    bridge.use_program("calculus.pl")
    module = f"ncdp_calculus_{next(_modules)}"
    bridge.ask(f"ncdp_calculus:load({module}, {bridge.codes(generate_program(calculus, is_observed=True))})")
    return module


def run_search(
    calculus: Calculus,
    formula: Formula,
    manner: Manner = "quick",
    options: Options | None = None,
    kinds: Sequence[str] = (),
    room: int = 0,
    inferences: int | None = None,
) -> SearchOutcome:
    """Search for a derivation, and take up to `room` notes of these `kinds`.

    The kind `wholes` adds the whole formula to each rewrite, and `sizes` alone finds the peak size.
    """
    start, names, (ops, functors) = calculus.start(formula), calculus.rule_names, _list_functors(calculus)
    goal = Goal.of_sides([start.right] if calculus.kind == "rewriting" else start, functors)
    wanted = f"wanted([{','.join(kinds)}], {room}, {MAX_NODES if manner == 'normal' else _NOTED_NODES})"
    arguments = (
        f"{load_program(calculus)}, {manner}, {goal}, {_spell_rule_names(calculus)}, {wanted}, {inferences or 'none'}"
    )
    *events, (outcome, items), (_, counts), (_, (left, peak, has_dropped, steps)) = bridge.ask(
        f"ncdp_calculus:run({arguments})", (options or Options()).memory_bytes
    )

    def formulas(postfix: list[int]) -> tuple[Formula, ...]:
        stack: list[Formula] = []
        for number in postfix:
            if number > _FIRST_NEW_ATOM:
                stack.append(atom(f"{helper_prefix('n', formula.atoms)}{number - _FIRST_NEW_ATOM}"))
            elif number > 0:
                stack.append(goal.literals()[number])
            else:
                op, arity = ops[~number]
                stack[len(stack) - arity :] = [apply_sign(op, tuple(stack[len(stack) - arity :]))]
        return tuple(stack)

    if outcome == "loop":
        place = "".join(f": {TYPED.formula(formula)} comes back" for formula in formulas(items))
        raise give_up(f"the rules loop{place}")
    if outcome == "large":
        raise TooLargeError(f"written out, the normal form has more than {MAX_NODES:,} nodes")
    notes = []
    for kind, ((number, depth), *sides) in events:
        sequent, *others = (Sequent(formulas(left), formulas(right)) for left, right in sides)
        note = Note(kind, names[number - 1] if number else "", depth, sequent)
        if note.rule == CLOSURE and calculus.signs == "sets":
            others = [Sequent(tuple(find_clash(others[0].left) or ()), ())]
        notes.append(note._replace(used=others[0], premises=others[1:]) if others else note)
    fired = Counter({name: times for name, times in zip(names, counts, strict=True) if times})
    is_derived = {"derived": True, "failed": False}.get(outcome)
    return SearchOutcome(
        is_derived,
        outcome == "stopped",
        fired,
        notes,
        left < 0,
        formulas(items),
        peak,
        f"none has fewer than {steps} steps" if manner == "shortest" else _describe_gap(calculus, bool(has_dropped)),
    )


def _describe_gap(calculus: Calculus, has_dropped_a_copy: bool) -> str | None:
    """Why the search may have missed a derivation, if it may. In a tableau, a cut is analytic by definition."""
    chosen = [name.name for rule in calculus.rules for name in rule.chosen if is_capital(name)]
    if chosen and calculus.kind != "tableau":
        return f"the search tries only subformulas for {chosen[0]}"
    return "the search keeps at most two copies of a formula" if has_dropped_a_copy else None


@cache
def _list_functors(calculus: Calculus) -> tuple[list[tuple[str, int]], dict[str, str]]:
    """The program's connectives with their arities, in its order; and how each is spelled."""
    connectives = list_connectives(calculus)
    return list(connectives.items()), {op: spell_functor(op) for op in connectives}


@cache
def _spell_rule_names(calculus: Calculus) -> str:
    return f"[{','.join(map(bridge.codes, calculus.rule_names))}]"


class Measurement(NamedTuple):
    """What one search took. The `size` is the most formulas in a sequent or on a branch, or that of the normal form."""

    is_valid: bool
    fired: Counter[str]
    size: int
    seconds: float


def measure_search(calculus: Calculus, formula: Formula) -> Measurement | None:
    """Measure the usual search. None if a valid formula has no derivation; rewriting need only reach a normal form."""
    load_program(calculus)  # loading is not timed
    is_rewriting, began = calculus.kind == "rewriting", time.process_time()
    run = run_search(calculus, formula, "normal" if is_rewriting else "quick", kinds=["sizes"])
    seconds, is_derived = time.process_time() - began, bool(run.is_derived or TRUE in run.normal_forms)
    is_valid = is_derived or (calculus.logic.has_semantics and calculus.logic.is_valid(formula))
    size = tree_size(join_in_chains(run.normal_forms[0])) if is_rewriting else run.peak_size
    return Measurement(is_valid, run.fired, size, seconds) if is_derived or is_rewriting or not is_valid else None
