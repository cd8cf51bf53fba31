"""Proofs from the logs of the Prolog engines."""

from collections.abc import Iterable, Sequence
from typing import Any

from ncdp.engines import swipl
from ncdp.engines.interface import Answer, Task
from ncdp.engines.matrix_prover import Goal, MatrixProver
from ncdp.proofs.replay import Replay
from ncdp.proofs.rewriting import Rewriter
from ncdp.proofs.writer import Writer
from ncdp_translations.formula import Formula
from ncdp_translations.gates import TRUE
from ncdp_translations.semantics import Model


def certify_otten(prover: MatrixProver, goal: Goal, pure: Model, task: Task, writer: Writer) -> Answer:
    """The log is that of run_recorded/4 in observer.pl."""
    rewriter = Rewriter(writer)
    formula, expanded = rewriter.without_equivalences(task.formula)
    start = rewriter.simplified(expanded.image, writer.true_literals(pure))
    atoms = {sign * int(key[1:]): sign * writer.atom(name) for key, name in goal.names.items() for sign in (1, -1)}
    replay, skipped = Replay(rewriter, start.image), 0
    with swipl.scratch_file() as log:
        if not prover.recorded(goal, task.options.memory, log).valid:
            return Answer(False)
        for name, items in swipl.events(log):
            if name in ("assume", "enter") and (skipped or replay.is_proved()):
                skipped += 1
            elif skipped:
                skipped -= 1
            elif name == "assume":
                replay.assume([atoms[item] for item in items if item in atoms])
            elif name == "enter":
                replay.enter(_matrix(items, atoms, writer))
            else:
                replay.close() if name == "closed" else replay.abandon()
    writer.conclude(formula, [expanded.lemma, start.lemma, replay.proved()])
    return Answer(True)


def _matrix(items: list[Any], atoms: dict[int, int], writer: Writer) -> int:
    stack: list[int] = []
    for item in items:
        if isinstance(item, list):
            sign, start = item[0], len(stack) - item[1]
            stack[start:] = [sign * writer.joined([sign * part for part in stack[start:]])]
        else:
            stack.append(atoms.get(item, TRUE))
    return stack[0]


def certify_tuned(log: Iterable[tuple[str, list[Any]]], names: Sequence[str], formula: Formula, writer: Writer) -> None:
    rewriter, goal = Rewriter(writer), writer.literals(formula)[formula]
    start = rewriter.simplified(goal)
    atoms = [-TRUE, TRUE, *(sign * writer.atom(name) for name in names for sign in (1, -1))]
    replay = Replay(rewriter, start.image)
    kept: dict[int, tuple[int, int, list[int]]] = {}
    for name, items in log:
        if name in ("unit", "pure", "splitting"):
            replay.assume([atoms[item] for item in items])
        elif name in ("beta", "component"):
            replay.enter(_gates(items, atoms, writer))
        elif name == "keep":
            kept[items[0]] = replay.proved(), replay.matrix, items[1:]
        elif name == "lemma" and not replay.is_proved():
            lemma, matrix, order = kept[items[0]]
            renaming = {atoms[old]: atoms[new] for old, new in zip(order, items[1:], strict=True)}
            replay.use(writer.instance(lemma, matrix, renaming))
        elif name in ("closed", "open"):
            replay.close() if name == "closed" else replay.abandon()
    writer.conclude(goal, [start.lemma, replay.proved()])


def _gates(items: list[Any], atoms: Sequence[int], writer: Writer) -> int:
    made: dict[int, int] = {}

    def literal(number: int) -> int:
        return atoms[number] if number < len(atoms) else made[number & -2] * (-1 if number & 1 else 1)

    for number, *body in items[1:]:
        made[number] = writer.joined(map(literal, body[0])) if len(body) == 1 else writer.equated(*map(literal, body))
    return literal(items[0])
