"""The report on the papers."""

from collections.abc import Iterator, Sequence

from ncdp.papers.advantages import EXPERIMENTS
from ncdp.papers.cells import ENGINES, Cell, Cells, case_name
from ncdp.papers.claims import CLEAR, Claim, agrees, families
from ncdp.papers.examples import Example
from ncdp.papers.tables import PROVERS, ROWS, TITLES, Row
from ncdp.views import plots
from ncdp.views.page import Block, Figure, Folded, Heading, Marked, Table, csv_text
from ncdp.views.text import trace_lines

_STYLES = {"reproduced": "good", "not reproduced": "bad", "not comparable": "unsure"}
_STAND_INS = (
    "KoMeT is not available. The engines dp-normal and dp-defini stand in for DPnormal and DPdefini: they are the "
    "paper's clausal procedure, and their translation deletes repeated literals and contradictory clauses.",
    "The translation from intuitionistic logic is not Korn and Kreitz's. Verdicts are comparable with the third "
    "table; sizes and times are not.",
    "The paper does not give ipell71a, 71b, 72a and 72b. These four formulas are guesses that fit its labels.",
    "The published times are from a SPARC 10 with ECLiPSe Prolog. So the claims compare growth within a family, and "
    f"the order of the provers wherever their published times differ by a factor of {CLEAR} or more.",
)


def growth_plot(cells: Cells) -> str:
    """Each family's growth from its first member, where the paper gives all its times."""
    panels: list[plots.Panel] = []
    for name, rows in families().items():
        if not all(row.printed("otten")[0].isdigit() for row in rows):
            continue
        times = [(row.size, row.seconds("otten") / rows[0].seconds("otten")) for row in rows]
        counts = [(row.size, count) for row in rows if (count := cells[row.name, "otten"].inferences)]
        series = [
            plots.Series("ncDP's published time", times, 7, "s--"),
            plots.Series("otten's measured inferences", [(n, count / counts[0][1]) for n, count in counts], 0),
        ]
        panels.append(plots.Panel(name, "n", "" if panels else "times the smallest", series))
    return plots.plot(panels)


def _times_plot(cells: Cells) -> str:
    panels: list[plots.Panel] = []
    for name, rows in families().items():
        series = []
        for colour, engine in zip((1, 2, 0, 4), ENGINES, strict=True):
            times = [(row.size, seconds) for row in rows if (seconds := cells[row.name, engine].seconds)]
            series.append(plots.Series(engine, times, colour))
            if engine in PROVERS:
                printed = [(row.size, row.seconds(engine)) for row in rows if row.printed(engine)[0].isdigit()]
                series.append(plots.Series(f"{PROVERS[engine]}, published", printed, colour, "s--"))
        panels.append(plots.Panel(name, "n", "" if panels else "seconds", series))
    return plots.plot(panels)


def _count(number: int | None) -> str:
    return "" if number is None else f"{number:,}"


def _engine_cells(row: Row, cell: Cell) -> list[object]:
    verdict = Marked(cell.verdict.replace("_", " "), {True: "good", False: "bad", None: "unsure"}[agrees(row, cell)])
    figures: list[object] = [verdict, "" if cell.seconds is None else f"{cell.seconds:.4f}", _count(cell.steps)]
    if cell.engine not in PROVERS:
        return figures
    return [*figures, _count(cell.inferences), Marked(row.printed(cell.engine), "faint")]


def _tables(cells: Cells) -> Iterator[Block]:
    columns = ("verdict", "s", "steps", "inferences", "paper, s")
    groups = [("", 1), *((f"{engine} ({name})", 5) for engine, name in PROVERS.items()), ("trvld", 3)]
    for number, title in enumerate(TITLES, 1):
        rows = [
            [row.name + "*" * row.is_guess, *(c for e in ENGINES for c in _engine_cells(row, cells[row.name, e]))]
            for row in ROWS
            if row.table == number
        ]
        yield Heading(title, 3)
        yield Table(["problem", *columns * len(PROVERS), *columns[:3]], rows, groups)
    sources = "\n".join(f"{row.name + '*' * row.is_guess:10} {row.source}" for row in ROWS if row.source)
    yield Folded("The intuitionistic formulas; * marks a guess", sources)
    if reasons := [f"{cell.problem}, {cell.engine}: {cell.reason}" for cell in cells.values() if cell.reason]:
        yield Folded("Why some cells have no verdict", "\n".join(reasons))


def _experiments(cells: Cells) -> Iterator[Block]:
    for experiment in EXPERIMENTS:
        rows = []
        for case in experiment.cases:
            found = [cells[case_name(experiment, case, variant), "otten"] for variant in experiment.variants]
            figures = (f for cell in found for f in (_count(cell.steps) or cell.verdict, _count(cell.inferences)))
            rows.append([f"{case[0]}{case[1]}", *figures])
        groups = [("", 1), *((variant.name, 2) for variant in experiment.variants)]
        yield from (Heading(experiment.name, 3), experiment.method)
        yield Table(["problem", *("steps", "inferences") * len(experiment.variants)], rows, groups)


def blocks(cells: Cells, claims: Sequence[Claim], examples: Sequence[Example]) -> Iterator[Block]:
    if plots.available():
        yield Figure("Growth within Otten's families, on a log scale.", growth_plot(cells))
    else:
        yield plots.MISSING
    yield Heading("Claims")
    rows = [(claim.paper, claim.claim, Marked(claim.status, _STYLES[claim.status]), claim.evidence) for claim in claims]
    yield Table(("paper", "claim", "in this run", "evidence"), rows, labels=4)
    yield from (Heading("What is a stand-in"), *_STAND_INS, Heading("Otten's tables"))
    yield "Seconds are translation plus search, with nothing watching the search. Steps are calls of dp/1, or rules."
    if plots.available():
        yield Figure("Measured and published times. Those that the paper only bounds are left out.", _times_plot(cells))
    yield from _tables(cells)
    yield Heading("Otten's three advantages")
    yield from _experiments(cells)
    yield Heading("Worked examples")
    for example in examples:
        lines = [f"in the paper: {example.printed}", f"in this run:  {example.found}", "", *trace_lines(example.trace)]
        yield Folded(f"{example.paper}: {example.title}", "\n".join(lines))


def otten_csv(cells: Cells) -> str:
    header = (
        "problem",
        "engine",
        "verdict",
        "seconds",
        "steps",
        "inferences",
        "published_seconds",
        "expected",
        "guess",
    )
    rows = (
        (
            *(getattr(cells[row.name, engine], column) for column in header[:6]),
            *(row.printed(engine), "valid" if row.valid else "not_valid", str(row.is_guess).lower()),
        )
        for row in ROWS
        for engine in ENGINES
    )
    return csv_text(header, rows)
