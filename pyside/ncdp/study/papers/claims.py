"""The papers' claims, judged by one run's measurements."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise, product
from typing import Literal

from ncdp.storage.records import HasJson
from ncdp.study.papers.advantages import EXPERIMENTS, AdvantageTest
from ncdp.study.papers.cells import KEEPING, Cell, Cells, case_name
from ncdp.study.papers.examples import Example
from ncdp.study.papers.tables import NCDP, PROVERS, ROWS, Row

TOLERANCE = 0.15
CLEAR = 1.25
"""Published times closer than this factor are a tie."""
CALLED = 3
"""Our own times must differ by this factor. A shared machine changes them by half, and they are of other programs."""
_RESOLUTION = 0.001
"""Shorter times of our own count as this."""
_PATIENT_SECONDS = 10
"""Under a shorter limit, it may be chance whether a cell gets a verdict."""
_SHORTEST_TIME = 0.1
"""Published times have two decimals, so ratios of shorter ones say little."""
_SELECTION = "The paper does not say which literal KoMeT selects, and that decides the size of the search."
_TRANSLATION = "Python makes the clause form here, so no inference counts that, and the published times may."
_WHY_A_STAND_IN_DIFFERS = {
    ("dp-normal", "ft"): _TRANSLATION,
    ("dp-normal", "samp"): _TRANSLATION,
    ("dp-defini", "samp"): (
        "The stand-in splits on a new atom, which closes one case at once. On the same clauses with the input's atoms "
        "first, the steps double with each atom, as the published times do. The paper gives neither KoMeT's order of "
        "literals nor its selection."
    ),
}


@dataclass(frozen=True)
class Claim(HasJson):
    """One claim of a paper, with whether ncdp reproduces it and the evidence for that."""

    paper: str
    claim: str
    status: Literal["reproduced", "not reproduced", "not comparable"]
    evidence: str


def _judge(claim: str, outcomes: Iterable[bool | None], evidence: str, paper: str = "Otten") -> Claim:
    """The claim with its status. None is an outcome that could not be measured."""
    found = set(outcomes)
    if False in found:
        return Claim(paper, claim, "not reproduced", evidence)
    return Claim(paper, claim, "reproduced" if found == {True} else "not comparable", evidence)


def families() -> dict[str, list[Row]]:
    names = dict.fromkeys(row.family for row in ROWS if not row.source)
    return {name: [row for row in ROWS if row.family == name] for name in names}


def judge_claims(cells: Cells, examples: Sequence[Example], program: str) -> Iterator[Claim]:
    """Judge each claim. The first is that the verdicts are the paper's. `program` names what ran as ncDP."""
    yield _verdicts(cells, program)
    for name, rows in families().items():
        yield _growth(name, rows, cells, program)
    for name, rows in families().items():
        yield from (_stand_in(name, rows, cells, prover) for prover in KEEPING)
    for name, rows in families().items():
        yield _judge_ranking(f"On {name}, the three provers rank as published", rows, cells, {})
        yield _judge_ranking(
            f"On {name}, they rank as published when contradictory clauses are kept", rows, cells, KEEPING
        )
    evidence = (
        "The formulas are not the paper's, since the translation from intuitionistic logic is not Korn and Kreitz's."
    )
    yield _judge("The provers rank as published on the third table", [None], evidence)
    yield from (_advantage(experiment, cells) for experiment in EXPERIMENTS)
    for example in examples:
        outcome = None if example.found is None else example.found == example.printed
        yield _judge(example.title, [outcome], _example_evidence(example), example.paper)


def _example_evidence(example: Example) -> str:
    if example.found is None:
        return "The engine gave no verdict."
    if example.found == example.printed:
        return "The run gives what the paper prints."
    return f"The run gives {example.found}, where the paper prints {example.printed}."


def agrees(row: Row, cell: Cell) -> bool | None:
    if not cell.decided:
        return None if cell.verdict == "unknown" else False
    return (cell.verdict == "valid") == row.valid


def _list_in_words(items: Iterable[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def _verdicts(cells: Cells, program: str) -> Claim:
    outcomes = {row.name: agrees(row, cells[row.name, NCDP]) for row in ROWS}
    evidence = (
        f"Run as ncDP, {program} gives the paper's verdict on {sum(map(bool, outcomes.values()))} of {len(ROWS)} rows."
    )
    for outcome, sentence in ((False, "It is wrong or fails on"), (None, "It reaches a limit on")):
        if names := [name for name in outcomes if outcomes[name] is outcome]:
            evidence += f" {sentence} {_list_in_words(names)}."
    return _judge("ncDP gives the tables' verdicts", outcomes.values(), evidence)


def _factors(series: Sequence[float]) -> list[float]:
    return [later / earlier for earlier, later in pairwise(series)]


def _growth(name: str, rows: Sequence[Row], cells: Cells, program: str) -> Claim:
    claim = f"On {name}, inferences grow as ncDP's times do, within {TOLERANCE:.0%}"
    own = [cells[row.name, NCDP] for row in rows]
    if missing := [cell.problem for cell in own if not cell.inferences]:
        return _judge(claim, [None], f"There is no count of inferences for {_list_in_words(missing)}.")
    measured, times = _factors([cell.inferences or 0 for cell in own]), [row.seconds(NCDP) for row in rows]
    spans = (f"{factor:.2f} from {a.name} to {b.name}" for factor, (a, b) in zip(measured, pairwise(rows), strict=True))
    evidence = f"The inferences of {program} grow by a factor of {' and of '.join(spans)}"
    if min(times) < _SHORTEST_TIME:
        return _judge(claim, [None], f"{evidence}, but the published times are too short to give a ratio.")
    published = _factors(times)
    evidence += f"; ncDP's published times grow by {_list_in_words(f'{factor:.2f}' for factor in published)}."
    searched, counted = own[-1].search_inferences, own[-1].inferences
    if searched and counted and searched < counted:
        evidence += (
            f" On {rows[-1].name}, {1 - searched / counted:.0%} of the inferences come before the first call of dp/1."
        )
    return _judge(
        claim, [abs(ours / his - 1) <= TOLERANCE for ours, his in zip(measured, published, strict=True)], evidence
    )


def _likeness(rows: Sequence[Row], cells: Cells, prover: str, label: str) -> tuple[bool, str]:
    """Whether a stand-in's inferences grow as its column does."""
    timed = [row for row in rows if not row.is_timed_out(prover)]
    if len(timed) < 2:
        return False, f"The paper has only one time for {PROVERS[prover]}, which gives no rate."
    counts = [cells[row.name, label].inferences for row in timed]
    if not all(counts):
        return False, f"{label} has no count of inferences on each of {_list_in_words(row.name for row in timed)}."
    ours, his = _factors([count or 0 for count in counts]), _factors([row.seconds(prover) for row in timed])
    factors = (_list_in_words(f"{factor:.2f}" for factor in series) for series in (ours, his))
    is_alike = all(abs(one / other - 1) <= TOLERANCE for one, other in zip(ours, his, strict=True))
    return is_alike, "The inferences of {} grow by {}, and the published times by {}.".format(label, *factors)


def _stand_in(name: str, rows: Sequence[Row], cells: Cells, prover: str) -> Claim:
    """The claim that a stand-in grows as the published times do.

    One that does not is another program, and refutes nothing.
    """
    (is_alike, evidence), kept = (_likeness(rows, cells, prover, label) for label in (prover, KEEPING[prover]))
    evidence += f" {kept[1]}" if kept[1].replace(KEEPING[prover], prover) != evidence else ""
    evidence += "" if is_alike else f" {_WHY_A_STAND_IN_DIFFERS.get((prover, name), _SELECTION)}"
    claim = f"On {name}, {prover} grows as {PROVERS[prover]}'s times do, within {TOLERANCE:.0%}"
    return _judge(claim, [is_alike or None], evidence)


def _order(fast: Cell, slow: Cell) -> bool | None:
    """Whether they are in the published order. None if that is too close to call."""

    def is_ahead(one: Cell, other: Cell) -> bool:
        (best, worst), (others_best, _) = one.spread, other.spread
        return others_best >= CALLED * max(best, _RESOLUTION) and others_best > worst

    return is_ahead(fast, slow) or (False if is_ahead(slow, fast) else None)


def _pairs(rows: Sequence[Row], cells: Cells, labels: Mapping[str, str]) -> Iterator[tuple[str, bool | None, str]]:
    """Whether the same prover is faster, for each two whose published times clearly differ."""
    for row, pair in product(rows, combinations(labels, 2)):
        fast, slow = sorted(pair, key=row.seconds)
        both = [cells[row.name, labels[name]] for name in (fast, slow)]
        is_hasty = row.is_timed_out(slow) and both[1].limit < _PATIENT_SECONDS
        if row.seconds(slow) < CLEAR * row.seconds(fast) or is_hasty:
            continue
        if any(cell.verdict == "error" for cell in both) or not any(cell.decided for cell in both):
            yield row.name, None, f"{fast} and {slow} could not be compared"
        elif (outcome := _order(*both)) is None:
            yield row.name, None, f"{fast} and {slow} are too close to call"
        else:
            yield row.name, outcome, f"{slow} is faster than {fast}"


def _judge_ranking(claim: str, rows: Sequence[Row], cells: Cells, stand_ins: Mapping[str, str]) -> Claim:
    """Judge a ranking of provers. Only a stand-in that grows like its column may speak for it."""
    labels = {name: stand_ins.get(name, name) for name in PROVERS}
    unlike = [labels.pop(name) for name in KEEPING if not _likeness(rows, cells, name, labels[name])[0]]
    pairs, exceptions = list(_pairs(rows, cells, labels)), dict[str, list[str]]()
    for name, outcome, text in pairs:
        if not outcome:
            exceptions.setdefault(text, []).append(name)
    sentences = (
        [f"The growth of {_list_in_words(unlike)} is not that of the paper, so nothing follows from those times."]
        if unlike
        else []
    )
    if pairs:
        alike = sum(bool(outcome) for _, outcome, _ in pairs)
        sentences.append(
            f"Of the {len(pairs)} pairs that differ clearly in the paper, {alike} are clearly in the same order here."
        )
    sentences += [f"On {_list_in_words(names)}, {text}." for text, names in exceptions.items()]
    return _judge(claim, [*(outcome for _, outcome, _ in pairs), *(None for _ in unlike)], " ".join(sentences))


def _advantage(experiment: AdvantageTest, cells: Cells) -> Claim:
    baseline, *others = experiment.variants
    outcomes: list[bool | None] = []
    sentences = []
    for variant in others:
        factors: list[str] = []
        for case in experiment.cases:
            first, other = (cells[case_name(experiment, case, v), NCDP].inferences for v in (baseline, variant))
            outcomes.append(other > first if first and other else None)
            factor = f"{other / first:,.2f}" if first and other else "an unknown number of"
            noun = "" if factors else f" the inferences of '{baseline.name}'"
            factors.append(f"{factor} times{noun} on {case[0]}{case[1]}")
        sentences.append(f"The variant '{variant.name}' takes {_list_in_words(factors)}.")
    return _judge(f"The advantage '{experiment.name.lower()}' saves inferences", outcomes, " ".join(sentences))
