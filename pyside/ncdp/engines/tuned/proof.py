"""A proof from the log of tuned.pl."""

from collections.abc import Iterable, Sequence
from typing import Any

from ncdp.engines.prolog import swipl
from ncdp.engines.tuned.log import ASSUMING, ENTERING, FIRST_STRATEGY, needed_events
from ncdp.proofs.implications import Rewriter
from ncdp.proofs.replay import Replay
from ncdp.proofs.writer import Writer
from ncdp_translations.formula import Formula
from ncdp_translations.gates import TRUE
from ncdp_translations.literals import is_odd, variable_of


def certify(log: Iterable[swipl.Event], names: Sequence[str], formula: Formula, writer: Writer) -> None:
    rewriter, goal = Rewriter(writer), writer.literals(formula)[formula]
    start = rewriter.simplified(goal)
    atoms = [-TRUE, TRUE, *(sign * writer.atom(name) for name in names for sign in (1, -1))]  # by literal
    replay = Replay(rewriter, start.image)
    replays = {FIRST_STRATEGY: replay}
    kept: dict[int, tuple[int, int, list[int]]] = {}
    for name, items in needed_events(log):
        if name == "turn":
            replay = replays.setdefault(items[0], Replay(rewriter, start.image))
        elif name in ASSUMING:
            replay.assume([atoms[item] for item in items])
        elif name in ENTERING:
            replay.enter(_gates(items, atoms, writer))
        elif name == "keep":
            kept[items[0]] = replay.proved(), replay.matrix, items[1:]
        elif name == "lemma" and not replay.is_proved():
            lemma, matrix, order = kept[items[0]]
            renaming = {atoms[old]: atoms[new] for old, new in zip(order, items[1:], strict=True)}
            replay.use(writer.instance(lemma, matrix, renaming))
        elif name == "closed":
            replay.close()
        elif name == "open":
            replay.abandon()
    writer.conclude(goal, [start.lemma, replay.proved()])


def _gates(items: list[Any], atoms: Sequence[int], writer: Writer) -> int:
    made: dict[int, int] = {}

    def literal(number: int) -> int:
        if number < len(atoms):
            return atoms[number]
        gate = made[variable_of(number)]
        return -gate if is_odd(number) else gate

    for number, *body in items[1:]:
        gate = writer.joined(map(literal, body[0])) if len(body) == 1 else writer.equated(*map(literal, body))
        made[variable_of(number)] = gate
    return literal(items[0])
