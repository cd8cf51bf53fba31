"""What is made of the watched calls of dp/1: a proof, or the first call that is unsound.

observer.pl logs one event as a call begins, and `closed` or `open` as it succeeds or fails. A call on a reduction of
its caller's matrix is `assume`, with the literals made true. Any other is `enter`, with its matrix in postfix form.
"""

from collections.abc import Iterable
from typing import Any

from ncdp.basics.oracle import Oracle
from ncdp.basics.steps import Blame, spell_subject
from ncdp.engines.otten.inputs import CallingConvention, Prepared
from ncdp.engines.prolog.calls import Reduction, WatchedCall
from ncdp.engines.prolog.program import Program
from ncdp.proofs.implications import Rewriter
from ncdp.proofs.replay import Replay
from ncdp.proofs.writer import Writer
from ncdp.swipl import bridge
from ncdp.swipl.terms import Goal
from ncdp.tasks.messages import Answer, Task
from ncdp_translations.gates import TRUE
from ncdp_translations.matrix import matrix_formula, prolog_atom
from ncdp_translations.semantics import evaluate


def certify(program: Program, convention: CallingConvention, prepared: Prepared, task: Task, writer: Writer) -> Answer:
    """Write the proof of a search. A program that has no matrices cannot be followed, so CaDiCaL then does it all."""
    rewriter = Rewriter(writer)
    formula, expanded = rewriter.without_equivalences(task.formula)
    start = rewriter.simplified(expanded.image, writer.true_literals(prepared.pure))
    replay = Replay(rewriter, start.image)
    if convention.has_ottens_matrices:
        literals = prepared.goal.literals().items()
        atoms = {number: writer.literals(literal)[literal] for number, literal in literals}
        with bridge.new_log() as log:
            if not program.run_recorded(prepared.goal, task.options, log).succeeded:
                return Answer(False)
            _follow(log, replay, atoms, writer)
    writer.conclude(formula, [expanded.lemma, start.lemma, replay.prove_matrix()])
    return Answer(True)


def _follow(log: Iterable[bridge.Event], replay: Replay, atoms: dict[int, int], writer: Writer) -> None:
    skipped = 0  # the depth of calls below one whose matrix has been proved before
    for name, items in log:
        if name in ("assume", "enter") and (skipped or replay.is_proved()):
            skipped += 1
        elif skipped:
            skipped -= 1
        elif name == "assume":
            replay.assume([atoms[item] for item in items if item in atoms])
        elif name == "enter":
            replay.enter(_matrix(items, atoms, writer))
        elif name == "closed":
            replay.close()
        else:
            replay.abandon()


def _matrix(postfix: list[Any], atoms: dict[int, int], writer: Writer) -> int:
    """The literal for a watched matrix. A term that is no matrix counts as true, which proves nothing."""
    stack: list[int] = []
    for item in postfix:
        if isinstance(item, list):
            sign, length, *tail = item
            start = len(stack) - length
            parts = [*stack[start:], *(atoms.get(literal, TRUE) for literal in tail)]
            stack[start:] = [sign * writer.joined([sign * part for part in parts])]
        else:
            stack.append(atoms.get(item, TRUE))
    return stack[0] if stack else TRUE


def find_first_unsound(calls: list[WatchedCall], goal: Goal) -> Blame | None:
    """The first wrong call.

    Each is checked after all that it led to, so that one had only right results to work from.
    """
    oracle = Oracle([literal.name for literal in goal.literals().values() if literal.name])
    stack: list[tuple[WatchedCall, bool]] = [(call, False) for call in reversed(calls) if call.depth == 0]
    while stack:
        call, is_finished = stack.pop()
        if is_finished:
            blame = _check_call(call, oracle)
        else:
            blame = next(filter(None, (_check_reduction(r, goal, oracle) for r in call.reductions)), None)
            stack += [(call, True), *((child, False) for child in reversed(call.children))]
        if blame:
            return blame
    return None


def _check_reduction(reduction: Reduction, goal: Goal, oracle: Oracle) -> Blame | None:
    before, after, values = (
        goal.matrix(reduction.before),
        goal.matrix(reduction.after),
        goal.assignment([reduction.literal]),
    )
    if before is None or after is None or not values:
        return None
    old, new = matrix_formula(before), matrix_formula(after)
    model = oracle.separate(old.substitute(values), new.substitute(values))
    if model is None:
        return None
    model = values | model
    ((name, value),) = values.items()
    literal = prolog_atom(name) if value else f"-{prolog_atom(name)}"
    change = "true before and false after" if evaluate(old, model) else "false before and true after"
    reason = f"{literal} is made true, and under the assignment the matrix is {change}"
    return Blame("reduce", str(before), str(after), model, reason)


def _check_call(call: WatchedCall, oracle: Oracle) -> Blame | None:
    if call.matrix is None or call.succeeded is None:
        return None
    model = oracle.falsify(matrix_formula(call.matrix))
    if call.succeeded == (model is None):
        return None
    children = " and ".join(spell_subject(child.subject) for child in call.children)
    if call.succeeded:
        after, reason = children or "success", "dp/1 succeeds on a matrix that the assignment falsifies"
    else:
        after, reason = children or "failure", "dp/1 fails on a valid matrix"
    return Blame(call.rule, str(call.matrix), after, model, reason)
