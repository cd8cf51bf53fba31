"""The report on the papers."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ncdp.study import plots
from ncdp.study.papers.advantages import EXPERIMENTS
from ncdp.study.papers.cells import ENGINES, KEEPING, Cell, Cells, ProgramUnderStudy, case_name
from ncdp.study.papers.claims import CALLED, CLEAR, Claim, agrees, families
from ncdp.study.papers.examples import Example
from ncdp.study.papers.tables import NCDP, PROVERS, ROWS, TITLES, Row
from ncdp.views.page import Block, Figure, Folded, Heading, Marked, Table, csv_text
from ncdp.views.text import trace_lines

_STYLES = {"reproduced": "good", "not reproduced": "bad", "not comparable": "unsure"}
_STAND_INS = (
    "KoMeT is not available. The engines dp-normal and dp-defini stand in for DPnormal and DPdefini: they are the "
    "paper's clausal procedure, and their translation deletes contradictory clauses. The paper does not say "
    "whether KoMeT's does, so they also run with those clauses kept, and both results are given.",
    "The translation from intuitionistic logic is not Korn and Kreitz's. Verdicts are comparable with the third "
    "table; sizes and times are not.",
    "The paper does not give ipell71a, 71b, 72a and 72b. These four formulas are guesses that fit its labels.",
    "The published times are from a SPARC 10 with ECLiPSe Prolog. So the claims compare growth within a family, and "
    f"the order of the provers wherever their published times differ by a factor of {CLEAR} or more. "
    f"Our own are too close to call unless they differ by a factor of {CALLED}, and their spreads are apart.",
)


def growth_plot(cells: Cells, program: ProgramUnderStudy) -> str:
    """Each family's growth from its first member, where the paper gives all its times."""
    panels: list[plots.Panel] = []
    for name, rows in families().items():
        if not all(row.printed(NCDP)[0].isdigit() for row in rows):
            continue
        times = [(row.size, row.seconds(NCDP) / rows[0].seconds(NCDP)) for row in rows]
        counts = [(row.size, count) for row in rows if (count := cells[row.name, NCDP].inferences)]
        series = [
            plots.Series("ncDP's published time", times, 7, "s--"),
            plots.Series(f"inferences of {program.name}", [(n, count / counts[0][1]) for n, count in counts], 0),
        ]
        panels.append(plots.Panel(name, "n", "" if panels else "times the smallest", series))
    return plots.svg(panels)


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
    return plots.svg(panels)


def _count(number: int | None) -> str:
    return "" if number is None else f"{number:,}"


def _seconds(cell: Cell) -> str:
    best, worst = cell.spread
    return "" if cell.seconds is None else f"{best:.4f}" + (f" +{worst / best - 1:.0%}" if worst > best > 0 else "")


def _engine_cells(row: Row, cell: Cell) -> list[object]:
    verdict = Marked(cell.verdict.replace("_", " "), {True: "good", False: "bad", None: "unsure"}[agrees(row, cell)])
    figures: list[object] = [verdict, _seconds(cell), _count(cell.steps)]
    prover = _prover_of(cell.engine)
    if prover not in PROVERS:
        return figures
    counts = [cell.inferences, cell.search_inferences] if prover == NCDP else [cell.inferences]
    return [*figures, *map(_count, counts), Marked(row.printed(prover), "faint")]


def _name(row: Row) -> str:
    return f"{row.name}*" if row.is_guess else row.name


def _prover_of(label: str) -> str:
    return next((name for name, kept in KEEPING.items() if kept == label), label)


def _table(rows: Sequence[Row], cells: Cells, titles: Mapping[str, str]) -> Table:
    """One of Otten's tables. `titles` has the heading above each engine's figures; the published time has its own."""
    header, groups = ["problem"], [("", 1)]
    for label, title in titles.items():
        prover, columns = _prover_of(label), ["verdict", "s", "steps"]
        if prover in PROVERS:
            columns += ["inferences", "of them in dp/1"] if prover == NCDP else ["inferences"]
        header += columns
        groups.append((title, len(columns)))
        if prover in PROVERS:
            header.append("paper, s")
            groups.append((PROVERS[prover], 1))
    lines = [
        [
            _name(row),
            *(c for e in titles for c in _engine_cells(row, cells[row.name, e])),
        ]
        for row in rows
    ]
    return Table(header, lines, groups)


def _tables(cells: Cells, program: ProgramUnderStudy) -> Iterator[Block]:
    for number, title in enumerate(TITLES, 1):
        rows = [row for row in ROWS if row.table == number]
        yield Heading(title, 3)
        yield _table(rows, cells, {NCDP: f"{NCDP}, running {program.name}", "trvld": "trvld"})
        yield _table(rows, cells, {name: name for name in KEEPING})
        if not rows[0].source:
            yield _table(rows, cells, {kept: f"{name}, contradictory clauses kept" for name, kept in KEEPING.items()})
    sources = "\n".join(f"{_name(row):10} {row.source}" for row in ROWS if row.source)
    yield Folded("The intuitionistic formulas; * marks a guess", sources)
    if reasons := [f"{cell.problem}, {cell.engine}: {cell.reason}" for cell in cells.values() if cell.reason]:
        yield Folded("Why some cells have no verdict", "\n".join(reasons))


def _experiments(cells: Cells, program: ProgramUnderStudy) -> Iterator[Block]:
    for experiment in EXPERIMENTS:
        rows = []
        for case in experiment.cases:
            found = [cells[case_name(experiment, case, variant), NCDP] for variant in experiment.variants]
            figures = (f for cell in found for f in (_count(cell.steps) or cell.verdict, _count(cell.inferences)))
            rows.append([f"{case[0]}{case[1]}", *figures])
        groups = [("", 1), *((variant.name, 2) for variant in experiment.variants)]
        is_bundled = any(variant.without_beta for variant in experiment.variants)
        whose = "" if is_bundled else f" The counts are those of dp/1 in {program.name}."
        yield from (Heading(experiment.name, 3), experiment.method + whose)
        yield Table(["problem", *("steps", "inferences") * len(experiment.variants)], rows, groups)


def _conclusions(claims: Sequence[Claim]) -> Iterator[Block]:
    def where(words: str, is_reproduced: bool) -> str:
        found = (c.claim for c in claims if words in c.claim and (c.status == "reproduced") == is_reproduced)
        return ", ".join(claim.partition(",")[0].removeprefix("On ") for claim in found) or "none"

    topics = {
        "ncDP's work grows as its published times do": "inferences grow",
        "The stand-in for DPnormal grows like it": "as DPnormal",
        "The stand-in for DPdefini grows like it": "as DPdefini",
        "The three provers rank as published": "the three provers rank",
    }
    untimed = sum(bool(row.source) for row in ROWS)
    yield Heading("What can be concluded, and what cannot")
    yield (
        f"Verdicts can be compared on all {len(ROWS)} rows. Times cannot be compared at all on the {untimed} rows "
        f"of the third table, whose formulas are not the paper's. On the other {len(ROWS) - untimed}, only growth and "
        "order can, and for KoMeT only where its stand-in grows as the published column does."
    )
    rows = [(topic, where(words, True), where(words, False)) for topic, words in topics.items()]
    yield Table(("", "shown on", "not shown on"), rows, labels=3)


def _summary(claims: Sequence[Claim], program: ProgramUnderStudy) -> Iterator[Block]:
    counts = Counter(claim.status for claim in claims)
    yield (
        f"Of {len(claims)} claims, {counts['reproduced']} are reproduced, {counts['not reproduced']} are not, and "
        f"{counts['not comparable']} cannot be compared. {claims[0].evidence}"
    )
    if failed := [claim.claim for claim in claims if claim.status == "not reproduced"]:
        yield Table(["These claims are not reproduced"], [[claim] for claim in failed])
    yield from _conclusions(claims)
    yield Heading("Caveats")
    whose = (
        "Its counts are not those of Otten's listing, which makes the same calls of dp/1 with fewer inferences; "
        "--listing runs that."
    )
    yield (
        f"ncDP is {program.name}, with SHA-256 {program.sha256}. Its matrices are built by {program.front_end}. "
        f"{'' if program.search.settings else whose}"
    )
    yield from _STAND_INS


def blocks(
    cells: Cells, claims: Sequence[Claim], examples: Sequence[Example], program: ProgramUnderStudy
) -> Iterator[Block]:
    yield from _summary(claims, program)
    if plots.available():
        yield Figure("Growth within Otten's families, on a log scale.", growth_plot(cells, program))
    else:
        yield plots.MISSING
    yield Heading("Claims")
    rows = [(claim.paper, claim.claim, Marked(claim.status, _STYLES[claim.status]), claim.evidence) for claim in claims]
    yield Table(("paper", "claim", "in this run", "evidence"), rows, labels=4)
    yield Heading("Otten's tables")
    yield (
        "Seconds are translation plus search, with nothing watching the search. Each is the best of its runs, and the "
        "percentage says how much longer the worst took. Steps are calls of dp/1, or rules."
    )
    if plots.available():
        yield Figure("Measured and published times. Those that the paper only bounds are left out.", _times_plot(cells))
    yield from _tables(cells, program)
    yield Heading("Otten's three advantages")
    yield from _experiments(cells, program)
    yield Heading("Worked examples")
    for example in examples:
        lines = [f"in the paper: {example.printed}", f"in this run:  {example.found}", "", *trace_lines(example.trace)]
        yield Folded(f"{example.paper}: {example.title}", "\n".join(lines))


def otten_csv(cells: Cells, program: ProgramUnderStudy, labels: Sequence[str]) -> str:
    measured = ("problem", "engine", "verdict", "seconds", "steps", "inferences")
    header = (*measured, "published_seconds", "expected", "guess", "search_inferences", "program", "program_sha256")
    rows = (
        (
            *(getattr(cell, column) for column in measured),
            *(row.printed(_prover_of(label)), "valid" if row.valid else "not_valid", str(row.is_guess).lower()),
            *((cell.search_inferences, program.name, program.sha256) if label == NCDP else ("", "", "")),
        )
        for row in ROWS
        for label in labels
        if (cell := cells.get((row.name, label)))
    )
    return csv_text(header, rows)
