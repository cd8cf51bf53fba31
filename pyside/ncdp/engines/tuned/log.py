"""The log of tuned.pl, and the trace and the proof that are made of it.

`unit`, `pure` and `splitting` begin a call on the matrix with the listed literals made true; `beta`
begins one on the listed root and gates. `closed` and `open` end a call, valid or not. `keep` stores the matrix as a
numbered lemma, and `lemma` uses one; both list the literals that correspond. `complementary` closes a matrix at once.
`turn` names the strategy whose search goes on from here; the log begins with that of the first.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ncdp.basics.steps import Step
from ncdp.engines.tuned.numbering import Numbered
from ncdp.proofs.implications import Rewriter
from ncdp.proofs.replay import Replay
from ncdp.proofs.writer import Writer
from ncdp.swipl import bridge
from ncdp_translations.formula import Formula
from ncdp_translations.gates import TRUE
from ncdp_translations.literals import is_odd, variable_of
from ncdp_translations.spelling import quote_name

ASSUMING = ("unit", "pure", "splitting")
ENTERING = ("beta",)
FIRST_STRATEGY = "heuristic"
LINES_FOR_A_STEP = 3


def events_of(log: Iterable[bridge.Event], matrix: Numbered) -> Iterator[Step]:
    order = ", ".join(map(quote_name, matrix.names))
    yield Step("matrix", f"{len(matrix.names)} atoms, in the order {order}", role="setup")
    depth, previous, strategy = 0, "", FIRST_STRATEGY
    paused: dict[str, tuple[int, str]] = {}
    for name, items in log:
        if name == "turn":
            paused[strategy], strategy = (depth, previous), items[0]
            depth, previous = paused.get(strategy, (0, ""))
            yield Step(name, f"the strategy '{strategy}' goes on", depth)
            continue
        is_leaf = previous in ASSUMING + ENTERING
        if name == "closed" and is_leaf:
            yield Step("empty clause", "valid", depth, role="closed")
        elif name == "open" and is_leaf:
            yield Step("empty matrix", "not valid", depth, role="open")
        elif name == "keep":
            yield Step(name, f"as lemma {items[0]}", depth)
        elif name == "lemma":
            yield Step(name, f"a renaming of lemma {items[0]}", depth, role="closed")
        elif name == "complementary":
            yield Step(name, "a clause denies what the others assert", depth, role="closed")
        elif name in ASSUMING:
            yield Step(name, depth=depth, assignment=matrix.assignment(items))
        elif name in ENTERING:
            yield Step(name, f"a part of {len(items) - 1} gates", depth)
        if name in ASSUMING + ENTERING:
            depth += 1
        elif name in ("closed", "open"):
            depth -= 1
        previous = name


def needed_events(log: Iterable[bridge.Event]) -> Iterator[bridge.Event]:
    """The events that a proof needs: the search that finished, its lemmas, and the calls on the way to those.

    Such a call on the way ends as `open`.
    """
    stacks = {FIRST_STRATEGY: [-1]}
    stack = stacks[FIRST_STRATEGY]
    events, calls, callers = list(log), [], {}  # a call is known by the place where it begins
    for place, (name, items) in enumerate(events):
        if name == "turn":
            stack = stacks.setdefault(items[0], [-1 - len(stacks)])
        elif name in ASSUMING + ENTERING:
            callers[place] = stack[-1]
            stack.append(place)
        calls.append(stack.pop() if name in ("closed", "open") else stack[-1])
    proved, on_the_way, used = {stack[0]}, set[int](), set[int]()
    for (name, items), call in zip(reversed(events), reversed(calls), strict=True):
        if (name == "closed" and callers[call] in proved) or (name == "keep" and items[0] in used):
            proved.add(call)
        elif name == "lemma" and call in proved:
            used.add(items[0])
        elif name in ASSUMING + ENTERING and (call in proved or call in on_the_way):
            on_the_way.update((call, callers[call]))
    for (name, items), call in zip(events, calls, strict=True):
        if name == "closed" and call in on_the_way:
            yield bridge.Event(name if callers[call] in proved else "open", items)
        elif name == "turn" or (
            items[0] in used if name == "keep" else call in (proved if name == "lemma" else on_the_way)
        ):
            yield bridge.Event(name, items)


def certify(log: Iterable[bridge.Event], names: Sequence[str], formula: Formula, writer: Writer) -> None:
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
            kept[items[0]] = replay.prove_matrix(), replay.matrix, items[1:]
        elif name == "lemma" and not replay.is_proved():
            lemma, matrix, order = kept[items[0]]
            renaming = {atoms[old]: atoms[new] for old, new in zip(order, items[1:], strict=True)}
            replay.use(writer.instance(lemma, matrix, renaming))
        elif name == "closed":
            replay.close()
        elif name == "open":
            replay.abandon()
    writer.conclude(goal, [start.lemma, replay.prove_matrix()])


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
