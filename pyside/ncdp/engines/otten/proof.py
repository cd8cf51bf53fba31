"""A proof from the watched calls of dp/1.

observer.pl logs one event as a call begins, and `closed` or `open` as it succeeds or fails. A call on a reduction of
its caller's matrix is `assume`, with the literals made true. Any other is `enter`, with its matrix in postfix form.
"""

from collections.abc import Iterable
from typing import Any

from ncdp.engines.otten.inputs import Convention, Prepared
from ncdp.engines.prolog import swipl
from ncdp.engines.prolog.program import Program
from ncdp.messages import Answer, Task
from ncdp.proofs.implications import Rewriter
from ncdp.proofs.replay import Replay
from ncdp.proofs.writer import Writer
from ncdp_translations.gates import TRUE


def certify(program: Program, convention: Convention, prepared: Prepared, task: Task, writer: Writer) -> Answer:
    """The search of a program that has no matrices cannot be followed. The replay then leaves it all to CaDiCaL."""
    rewriter = Rewriter(writer)
    formula, expanded = rewriter.without_equivalences(task.formula)
    start = rewriter.simplified(expanded.image, writer.true_literals(prepared.pure))
    replay = Replay(rewriter, start.image)
    if convention.has_ottens_matrices:
        literals = prepared.goal.literals().items()
        atoms = {number: writer.literals(literal)[literal] for number, literal in literals}
        with swipl.new_log() as log:
            if not program.recorded(prepared.goal, task.options, log).succeeded:
                return Answer(False)
            _follow(log, replay, atoms, writer)
    writer.conclude(formula, [expanded.lemma, start.lemma, replay.proved()])
    return Answer(True)


def _follow(log: Iterable[swipl.Event], replay: Replay, atoms: dict[int, int], writer: Writer) -> None:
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
    """A term that is no matrix counts as true, which proves nothing."""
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
