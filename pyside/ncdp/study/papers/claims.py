"""The papers' claims, judged by one run's measurements."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, pairwise, product
from typing import Literal

from ncdp.storage.records import HasJson
from ncdp.study.papers.advantages import BETA_SPLITTING, EXPERIMENTS, AdvantageTest
from ncdp.study.papers.cells import KEEPING, Cell, Cells, case_name
from ncdp.study.papers.examples import Example
from ncdp.study.papers.tables import NCDP, PROVERS, ROWS, Row

TOLERANCE = 0.15
CLEAR = 1.25
"""Published times closer than this factor are a tie."""
CALLED = 3
"""The inferences of two programs must differ by this factor. One search can take 2.5 times as many in another text."""
_PATIENT_SECONDS = 10
"""Under a shorter limit, it may be chance whether a cell gets a verdict."""
_SHORTEST_TIME = 0.1
"""Published times have two decimals, so ratios of shorter ones say little."""
_SELECTION = "The paper does not say which literal KoMeT selects, and that decides the size of the search."
_WHY_A_STAND_IN_DIFFERS = {
    ("dp-defini", "samp"): (
        "The stand-in splits on a new atom, which closes one case at once. On the same clauses with the input's atoms "
        "first, the steps double with each atom, as the published times do. The paper gives neither KoMeT's order of "
        "literals nor its selection."
    ),
}
_TABLES = {1: "section 5, first table", 2: "section 5, second table", 3: "section 5, third table"}
_VERDICTS = "ncDP gives the paper's verdicts"

Kind = Literal["claim", "example", "stand-in", "guess", "own check"]
KINDS: dict[Kind, str] = {
    "claim": "Otten's own claims",
    "example": "The papers' worked examples",
    "stand-in": "With a stand-in for a prover or a translation",
    "guess": "On formulas that are guessed",
    "own check": "Further checks, which no paper makes",
}
"""The kinds of claim in the order of the report, each with its heading."""


@dataclass(frozen=True)
class Claim(HasJson):
    """One claim, with whether ncdp reproduces it and the evidence for that. `place` is where its paper makes it.

    Its `kind` is "claim" or "example" if the paper alone says how to test it. It is "stand-in" or "guess" if the test
    needs something that the paper does not give, and "own check" if no paper makes the claim.
    """

    paper: str
    claim: str
    status: Literal["reproduced", "not reproduced", "not comparable"]
    evidence: str
    kind: Kind = "claim"
    place: str = ""


def is_wrong_verdict(claim: Claim) -> bool:
    return claim.claim.startswith(_VERDICTS) and claim.status == "not reproduced"


def _judge(claim: str, outcomes: Iterable[bool | None], evidence: str, kind: Kind, place: str) -> Claim:
    """One of Otten's claims, with its status. None is an outcome that could not be measured."""
    found = set(outcomes)
    if False in found:
        return Claim("Otten", claim, "not reproduced", evidence, kind, place)
    return Claim("Otten", claim, "reproduced" if found == {True} else "not comparable", evidence, kind, place)


def families() -> dict[str, list[Row]]:
    names = dict.fromkeys(row.family for row in ROWS if not row.source)
    return {name: [row for row in ROWS if row.family == name] for name in names}


def judge_claims(cells: Cells, examples: Sequence[Example], program: str) -> list[Claim]:
    """Judge each claim by counted work, and list them by their kinds. `program` names what ran as ncDP."""
    given = [row for row in ROWS if not row.source]
    translated = [row for row in ROWS if row.source and not row.is_guess]
    guessed = [row for row in ROWS if row.is_guess]
    claims = [
        _judge_verdicts("the first two tables", given, cells, program, "claim"),
        _judge_verdicts("the third table", translated, cells, program, "stand-in"),
        _judge_verdicts("ipell71a to 72b", guessed, cells, program, "guess"),
        *(_judge_growth(name, rows, cells, program) for name, rows in families().items()),
        *(claim for experiment in EXPERIMENTS for claim in _judge_advantage(experiment, cells)),
        _judge_linear_proofs(cells),
        *(_judge_stand_in(name, rows, cells, prover) for name, rows in families().items() for prover in KEEPING),
        *(_judge_ranking(name, rows, cells, "stand-in") for name, rows in families().items()),
        _judge_ranking("the third table", translated, cells, "stand-in"),
        _judge_ranking("ipell71a to 72b", guessed, cells, "guess"),
        *map(_judge_example, examples),
    ]
    return sorted(claims, key=lambda claim: list(KINDS).index(claim.kind))


def _judge_example(example: Example) -> Claim:
    outcome = None if example.found is None else example.found == example.printed
    claim = _judge(example.title, [outcome], _example_evidence(example), "example", example.place)
    return replace(claim, paper=example.paper)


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


def _place_of(rows: Sequence[Row]) -> str:
    tables = {row.table for row in rows}
    return _TABLES[tables.pop()] if len(tables) == 1 else "section 5, first and second tables"


def _judge_verdicts(name: str, rows: Sequence[Row], cells: Cells, program: str, kind: Kind) -> Claim:
    outcomes = {row.name: agrees(row, cells[row.name, NCDP]) for row in rows}
    evidence = (
        f"Run as ncDP, {program} gives the paper's verdict on {sum(map(bool, outcomes.values()))} of {len(rows)} rows."
    )
    for outcome, sentence in ((False, "It is wrong or fails on"), (None, "It reaches a limit on")):
        if names := [name for name in outcomes if outcomes[name] is outcome]:
            evidence += f" {sentence} {_list_in_words(names)}."
    return _judge(f"{_VERDICTS} on {name}", outcomes.values(), evidence, kind, _place_of(rows))


def _factors(series: Sequence[float]) -> list[float]:
    return [later / earlier for earlier, later in pairwise(series)]


def _judge_growth(name: str, rows: Sequence[Row], cells: Cells, program: str) -> Claim:
    claim = f"On {name}, inferences grow as ncDP's times do, within {TOLERANCE:.0%}"
    judge = partial(_judge, claim, kind="claim", place=_place_of(rows))
    own = [cells[row.name, NCDP] for row in rows]
    if missing := [cell.problem for cell in own if not cell.inferences]:
        return judge([None], f"There is no count of inferences for {_list_in_words(missing)}.")
    measured, times = _factors([cell.inferences or 0 for cell in own]), [row.seconds(NCDP) for row in rows]
    spans = (f"{factor:.2f} from {a.name} to {b.name}" for factor, (a, b) in zip(measured, pairwise(rows), strict=True))
    evidence = f"The inferences of {program} grow by a factor of {' and of '.join(spans)}"
    if min(times) < _SHORTEST_TIME:
        return judge([None], f"{evidence}, but the published times are too short to give a ratio.")
    published = _factors(times)
    evidence += f"; ncDP's published times grow by {_list_in_words(f'{factor:.2f}' for factor in published)}."
    searched, counted = own[-1].search_inferences, own[-1].inferences
    if searched and counted and searched < counted:
        evidence += (
            f" On {rows[-1].name}, {1 - searched / counted:.0%} of the inferences come before the first call of dp/1."
        )
    return judge([abs(ours / his - 1) <= TOLERANCE for ours, his in zip(measured, published, strict=True)], evidence)


def _compare_growth(rows: Sequence[Row], cells: Cells, prover: str, label: str) -> tuple[bool | None, str]:
    """Whether a stand-in's inferences grow as its column does, and the evidence. None if that cannot be told."""
    timed = [row for row in rows if not row.is_timed_out(prover)]
    if len(timed) < 2:
        return None, f"The paper has only one time for {PROVERS[prover]}, which gives no rate."
    counts = [cells[row.name, label].inferences for row in timed]
    if not all(counts):
        return None, f"{label} has no count of inferences on each of {_list_in_words(row.name for row in timed)}."
    ours, his = _factors([count or 0 for count in counts]), _factors([row.seconds(prover) for row in timed])
    factors = (_list_in_words(f"{factor:.2f}" for factor in series) for series in (ours, his))
    is_alike = all(abs(one / other - 1) <= TOLERANCE for one, other in zip(ours, his, strict=True))
    return is_alike, "The inferences of {} grow by {}, and the published times by {}.".format(label, *factors)


def _judge_stand_in(name: str, rows: Sequence[Row], cells: Cells, prover: str) -> Claim:
    """The claim that a stand-in grows as the published times do. It is another program, so a miss refutes no paper."""
    (is_alike, evidence), kept = (_compare_growth(rows, cells, prover, label) for label in (prover, KEEPING[prover]))
    evidence += f" {kept[1]}" if kept[1].replace(KEEPING[prover], prover) != evidence else ""
    evidence += f" {_WHY_A_STAND_IN_DIFFERS.get((prover, name), _SELECTION)}" if is_alike is False else ""
    claim = f"On {name}, {prover} grows as {PROVERS[prover]}'s times do, within {TOLERANCE:.0%}"
    return _judge(claim, [is_alike], evidence, "stand-in", _place_of(rows))


def _compare_pairs(rows: Sequence[Row], cells: Cells) -> Iterator[tuple[str, bool | None, str]]:
    """Whether the same prover does less work, for each two whose published times clearly differ."""
    for row, pair in product(rows, combinations(PROVERS, 2)):
        fast, slow = sorted(pair, key=row.seconds)
        is_hasty = row.is_timed_out(slow) and cells[row.name, slow].limit < _PATIENT_SECONDS
        if row.seconds(slow) < CLEAR * row.seconds(fast) or is_hasty:
            continue
        less, more = (cells[row.name, name].inferences for name in (fast, slow))
        if not (less and more):
            yield row.name, None, f"{fast} and {slow} were not both counted"
        elif max(less, more) < CALLED * min(less, more):
            yield row.name, None, f"{fast} and {slow} are too close to call"
        else:
            yield row.name, less < more, f"{slow} does less work than {fast}"


def _judge_ranking(name: str, rows: Sequence[Row], cells: Cells, kind: Kind) -> Claim:
    pairs, exceptions = list(_compare_pairs(rows, cells)), dict[str, list[str]]()
    for problem, outcome, text in pairs:
        if not outcome:
            exceptions.setdefault(text, []).append(problem)
    outcomes = [outcome for _, outcome, _ in pairs]
    sentences = [
        f"Of the {len(pairs)} pairs that differ clearly in the paper, {outcomes.count(True)} are clearly in the same "
        f"order here, and {outcomes.count(False)} clearly in the other.",
        *(f"On {_list_in_words(problems)}, {text}." for text, problems in exceptions.items()),
    ]
    claim = f"On {name}, the three provers rank as published"
    return _judge(claim, outcomes, " ".join(sentences), kind, _place_of(rows))


def _judge_advantage(experiment: AdvantageTest, cells: Cells) -> Iterator[Claim]:
    """One claim for each variant that is said to need more inferences than the first."""
    baseline, *others = experiment.variants
    for variant in others:
        outcomes: list[bool | None] = []
        factors: list[str] = []
        for case in experiment.cases:
            first, other = (cells[case_name(experiment, case, v), NCDP].inferences for v in (baseline, variant))
            outcomes.append(other > first if first and other else None)
            factor = f"{other / first:,.2f}" if first and other else "an unknown number of"
            noun = "" if factors else f" the inferences of '{baseline.name}'"
            factors.append(f"{factor} times{noun} on {case[0]}{case[1]}")
        claim = f"{experiment.name}: '{baseline.name}' takes fewer inferences than '{variant.name}'"
        evidence = f"The variant '{variant.name}' takes {_list_in_words(factors)}."
        yield _judge(claim, outcomes, evidence, "claim" if experiment.place else "own check", experiment.place)


def _judge_linear_proofs(cells: Cells) -> Claim:
    """The sizes of the cases are evenly spaced. So linear steps have equal differences, and exponential ones ratios."""
    claim, experiment = "Beta splitting makes an exponential proof linear", BETA_SPLITTING
    with_beta, without = (
        [cells[case_name(experiment, case, variant), NCDP].steps or 0 for case in experiment.cases]
        for variant in experiment.variants
    )
    if not all([*with_beta, *without]):
        return _judge(claim, [None], "Some of the steps were not counted.", "claim", experiment.place)
    is_linear = len({later - earlier for earlier, later in pairwise(with_beta)}) == 1
    factors = _factors(without)
    is_exponential = min(factors) >= 2 and max(factors) <= (1 + TOLERANCE) * min(factors)
    names = _list_in_words(f"{family}{size}" for family, size in experiment.cases)
    counts = (_list_in_words(f"{steps:,}" for steps in series) for series in (with_beta, without))
    evidence = "On {}, it takes {} steps with beta splitting, and {} without.".format(names, *counts)
    return _judge(claim, [is_linear, is_exponential], evidence, "claim", experiment.place)
