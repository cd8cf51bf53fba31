"""The papers' claims, judged by one run's measurements."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Any, Literal

from ncdp.papers.advantages import EXPERIMENTS, Experiment
from ncdp.papers.cells import Cell, Cells, case_name
from ncdp.papers.examples import Example
from ncdp.papers.tables import PROVERS, ROWS, Row

TOLERANCE = 0.15
CLEAR = 1.25
"""Published times closer than this factor are a tie."""
_SHORTEST_TIME = 0.1
"""Published times have two decimals, so ratios of shorter ones say little."""


@dataclass(frozen=True)
class Claim:
    paper: str
    claim: str
    status: Literal["reproduced", "not reproduced", "not comparable"]
    evidence: str

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return dict(vars(self))


def _judged(claim: str, outcomes: Iterable[bool | None], evidence: str, paper: str = "Otten") -> Claim:
    """None is an outcome that could not be measured."""
    found = set(outcomes)
    if False in found:
        return Claim(paper, claim, "not reproduced", evidence)
    return Claim(paper, claim, "reproduced" if found == {True} else "not comparable", evidence)


def families() -> dict[str, list[Row]]:
    names = dict.fromkeys(row.family for row in ROWS if not row.source)
    return {name: [row for row in ROWS if row.family == name] for name in names}


def claims(cells: Cells, examples: Sequence[Example]) -> Iterator[Claim]:
    """The first is that the verdicts are the paper's."""
    yield _verdicts(cells)
    for name, rows in families().items():
        yield _growth(name, rows, cells)
    for name, rows in families().items():
        yield _ranking(name, rows, cells)
    outcomes = [outcome for row in ROWS if row.source for outcome, _ in _pairs(row, cells)]
    evidence = f"the translation is not Korn and Kreitz's; {outcomes.count(True)} of {len(outcomes)} pairs rank alike"
    yield _judged("The provers rank as published on the third table", [None], evidence)
    yield from (_advantage(experiment, cells) for experiment in EXPERIMENTS)
    for example in examples:
        outcome = None if example.found is None else example.found == example.printed
        evidence = "as printed" if outcome else example.found or "the engine gave no verdict"
        yield _judged(example.title, [outcome], evidence, example.paper)


def agrees(row: Row, cell: Cell) -> bool | None:
    return (cell.verdict == "valid") == row.valid if cell.decided else None if cell.verdict == "unknown" else False


def _verdicts(cells: Cells) -> Claim:
    outcomes = {row.name: agrees(row, cells[row.name, "otten"]) for row in ROWS}
    others = ", ".join(name for name, outcome in outcomes.items() if not outcome)
    evidence = f"{len(ROWS) - sum(not o for o in outcomes.values())} of {len(ROWS)}" + (others and f"; not {others}")
    return _judged("ncDP gives the tables' verdicts", outcomes.values(), evidence)


def _growth(name: str, rows: Sequence[Row], cells: Cells) -> Claim:
    claim = f"On {name}, inferences grow as ncDP's times do, within {TOLERANCE:.0%}"
    counts = [cells[row.name, "otten"].inferences or 0 for row in rows]
    times = [row.seconds("otten") for row in rows]
    if not all(counts):
        return _judged(claim, [None], "a cell has no verdict")
    measured, published = ([b / a for a, b in pairwise(series)] for series in (counts, times))
    evidence = f"by {_figures(measured)}"
    if min(times) < _SHORTEST_TIME:
        return _judged(claim, [None], f"{evidence}; the published times are too short to give a ratio")
    outcomes = [abs(ours / his - 1) <= TOLERANCE for ours, his in zip(measured, published, strict=True)]
    evidence += f", published {_figures(published)}"
    return _judged(claim, outcomes, evidence + ("" if all(outcomes) else _remainder(counts, times, cells)))


def _figures(numbers: Iterable[float]) -> str:
    return " and ".join(f"{number:.2f}" for number in numbers)


def _remainder(counts: Sequence[int], times: Sequence[float], cells: Cells) -> str:
    """How much of the published time the search explains, if an inference took as long as on pigeon."""
    pigeons = [(row.seconds("otten"), cells[row.name, "otten"].inferences) for row in families()["pigeon"]]
    rates = [seconds / count for seconds, count in pigeons if count]
    rest = [time - count * sum(rates) / len(rates) for count, time in zip(counts, times, strict=True) if rates]
    if not rest or min(rest) <= 0:
        return ""
    shares = ", ".join(f"{1 - left / time:.0%}" for left, time in zip(rest, times, strict=True))
    return (
        f". At pigeon's time per inference the search explains only {shares} of the published times, and the "
        f"remainder grows by {_figures(b / a for a, b in pairwise(rest))}"
    )


def _pairs(row: Row, cells: Cells) -> Iterator[tuple[bool | None, str]]:
    """For each pair of provers with clearly different published times: is the same one faster?"""
    for pair in combinations(PROVERS, 2):
        fast, slow = sorted(pair, key=row.seconds)
        if row.seconds(slow) >= CLEAR * row.seconds(fast):
            first, second = cells[row.name, fast], cells[row.name, slow]
            if "error" in (first.verdict, second.verdict) or not (first.decided or second.decided):
                yield None, f"{row.name}: no verdict"
            else:
                times = [cell.limit if cell.seconds is None else cell.seconds for cell in (first, second)]
                yield times[0] < times[1], f"{row.name}: {slow} beats {fast}"


def _ranking(name: str, rows: Sequence[Row], cells: Cells) -> Claim:
    pairs = [pair for row in rows for pair in _pairs(row, cells)]
    others = [text for outcome, text in pairs if not outcome]
    evidence = "; ".join([f"{len(pairs) - len(others)} of {len(pairs)} pairs", *others])
    return _judged(f"On {name}, the three provers rank as published", (outcome for outcome, _ in pairs), evidence)


def _advantage(experiment: Experiment, cells: Cells) -> Claim:
    outcomes: list[bool | None] = []
    factors = []
    for case in experiment.cases:
        first, *others = (cells[case_name(experiment, case, variant), "otten"] for variant in experiment.variants)
        ratios = [c.inferences / first.inferences if c.inferences and first.inferences else None for c in others]
        outcomes += [None if ratio is None else ratio > 1 for ratio in ratios]
        shown = ("?" if ratio is None else f"{ratio:,.1f}" for ratio in ratios)
        factors.append(f"{case[0]}{case[1]} {' and '.join(shown)}")
    names = " and ".join(variant.name for variant in experiment.variants[1:])
    return _judged(
        f"The advantage '{experiment.name.lower()}' saves inferences",
        outcomes,
        f"{names}, times the inferences: {', '.join(factors)}",
    )
