"""The report on the papers."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ncdp.study import plots
from ncdp.study.latex import typeset_document, typeset_table
from ncdp.study.papers.advantages import EXPERIMENTS, AdvantageTest
from ncdp.study.papers.cells import ENGINES, KEEPING, Cell, Cells, ProgramUnderStudy, case_name
from ncdp.study.papers.claims import CALLED, CLEAR, KINDS, Claim, agrees, families
from ncdp.study.papers.examples import Example
from ncdp.study.papers.tables import NCDP, PROVERS, ROWS, TITLES, Row
from ncdp.views.page import Block, Figure, Folded, Heading, Marked, Table, csv_text
from ncdp.views.text import trace_lines
from ncdp_translations.latex import escape_latex

_STYLES = {"reproduced": "good", "not reproduced": "bad", "not comparable": "unsure"}
_STAND_INS = (
    "KoMeT is not available. The engines dp-normal and dp-defini stand in for DPnormal and DPdefini: they are the "
    "paper's clausal procedure, and their translation deletes contradictory clauses. The paper does not say "
    "whether KoMeT's does, so they also run with those clauses kept, and both results are given.",
    "The translation from intuitionistic logic is not Korn and Kreitz's. So the third table's formulas are stand-ins: "
    "they have the paper's verdicts, but other sizes.",
    "The paper does not give ipell71a, 71b, 72a and 72b. These four formulas are guesses that fit its labels, so that "
    "their verdicts agree shows little.",
    "The published times are from a SPARC 10 with ECLiPSe Prolog. So the claims rest on inferences, which no load on "
    "the machine changes, and which include every translation. They compare growth within a family, and the order of "
    f"the provers wherever their published times differ by a factor of {CLEAR} or more. The inferences of two "
    f"programs are too close to call unless they differ by a factor of {CALLED}.",
)
_METHOD = (
    "Seconds are the CPU time of translation and search. Each is the best of its runs, and the percentage says how "
    "much longer the worst took. Steps are calls of dp/1, or rules."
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
        panels.append(plots.Panel(name, "n", "" if panels else "CPU seconds", series))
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
    return [*figures, _count(cell.inferences), _count(cell.search_inferences), Marked(row.printed(prover), "faint")]


def _name(row: Row) -> str:
    return f"{row.name}*" if row.is_guess else row.name


def _prover_of(label: str) -> str:
    return next((name for name, kept in KEEPING.items() if kept == label), label)


def _table(rows: Sequence[Row], cells: Cells, titles: Mapping[str, str]) -> Table:
    """One of Otten's tables. `titles` has the heading above each engine's figures; the published time has its own."""
    header, groups = ["problem"], [("", 1)]
    for label, title in titles.items():
        prover, columns = _prover_of(label), ["verdict", "CPU s", "steps"]
        columns += ["inferences", "of them in dp/1"] if prover in PROVERS else []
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


def _tabulate_experiment(experiment: AdvantageTest, cells: Cells) -> Table:
    rows = []
    for case in experiment.cases:
        found = [cells[case_name(experiment, case, variant), NCDP] for variant in experiment.variants]
        figures = (f for cell in found for f in (_count(cell.steps) or cell.verdict, _count(cell.inferences)))
        rows.append([f"{case[0]}{case[1]}", *figures])
    groups = [("", 1), *((variant.name, 2) for variant in experiment.variants)]
    return Table(["problem", *("steps", "inferences") * len(experiment.variants)], rows, groups)


def _describe_experiment(experiment: AdvantageTest, program: ProgramUnderStudy) -> str:
    is_bundled = any(variant.without_beta for variant in experiment.variants)
    return experiment.method + ("" if is_bundled else f" The program is {program.name}.")


def _count_claims(claims: Sequence[Claim]) -> Table:
    counts = Counter[tuple[str, str]]((claim.kind, claim.status) for claim in claims)
    rows = [(heading, *(counts[kind, status] for status in _STYLES)) for kind, heading in KINDS.items()]
    return Table(("", *_STYLES), rows)


def _list_claims(claims: Sequence[Claim]) -> Iterator[Block]:
    for kind, heading in KINDS.items():
        rows = [
            (name_source(claim), claim.claim, Marked(claim.status, _STYLES[claim.status]), claim.evidence)
            for claim in claims
            if claim.kind == kind
        ]
        yield from (Heading(heading), Table(("where", "claim", "in this run", "evidence"), rows, labels=4))


def name_source(claim: Claim) -> str:
    return f"{claim.paper}, {claim.place}" if claim.place else ""


def _list_caveats(program: ProgramUnderStudy) -> Iterator[Block]:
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
    yield (
        f"ncDP ran as {program.name}. Where a test needs a stand-in or a guess, it is counted apart: then neither a "
        "match nor a miss settles what the paper says."
    )
    yield _count_claims(claims)
    yield from _list_claims(claims)
    yield from _list_caveats(program)
    yield from (Heading("Otten's tables"), _METHOD)
    if plots.has_matplotlib():
        yield Figure("Growth within Otten's families, on a log scale.", growth_plot(cells, program))
        yield Figure("Measured and published times. Those that the paper only bounds are left out.", _times_plot(cells))
    else:
        yield plots.NO_MATPLOTLIB
    yield from _tables(cells, program)
    yield Heading("Otten's three advantages")
    for experiment in EXPERIMENTS:
        yield from (Heading(experiment.name, 3), _describe_experiment(experiment, program))
        yield _tabulate_experiment(experiment, cells)
    yield Heading("Worked examples")
    for example in examples:
        lines = [f"in the paper: {example.printed}", f"in this run:  {example.found}", "", *trace_lines(example.trace)]
        yield Folded(f"{example.paper}: {example.title}", "\n".join(lines))


def _tabulate_for_paper(rows: Sequence[Row], cells: Cells) -> Table:
    """One of Otten's tables in his own layout, with this run's figures beside each published time."""

    def list_figures(row: Row, prover: str) -> list[object]:
        cell = cells[row.name, prover]
        if not cell.decided or agrees(row, cell) is False:
            return [row.printed(prover), Marked("wrong" if cell.decided else cell.verdict, "unsure"), ""]
        return [row.printed(prover), _seconds(cell), _count(cell.inferences)]

    lines = [[_name(row), *(figure for prover in PROVERS for figure in list_figures(row, prover))] for row in rows]
    titles = [(title if prover == NCDP else f"{title}, and {prover}", 3) for prover, title in PROVERS.items()]
    return Table(["problem", *("paper, s", "CPU s", "inferences") * len(PROVERS)], lines, [("", 1), *titles])


def otten_document(cells: Cells, program: ProgramUnderStudy) -> str:
    """Otten's three tables and those of the experiments, in LaTeX."""
    tables = []
    for number, title in enumerate(TITLES, 1):
        rows = [row for row in ROWS if row.table == number]
        caption = (
            f"{title}. ncDP ran as {program.name}; dp-normal and dp-defini stand in for KoMeT. The percentage says how "
            "much longer the worst run took than the best."
        )
        caption += " The translation is not the paper's, and * marks a guessed formula." if rows[0].source else ""
        tables.append(typeset_table(_tabulate_for_paper(rows, cells), escape_latex(caption)))
    for experiment in EXPERIMENTS:
        caption = f"{experiment.name}. {_describe_experiment(experiment, program)}"
        tables.append(typeset_table(_tabulate_experiment(experiment, cells), escape_latex(caption)))
    return typeset_document(tables)


def otten_csv(cells: Cells, program: ProgramUnderStudy, labels: Sequence[str]) -> str:
    measured = ("problem", "engine", "verdict", "seconds", "steps", "inferences")
    header = (*measured, "published_seconds", "expected", "guess", "search_inferences", "program", "program_sha256")
    rows = (
        (
            *(getattr(cell, column) for column in measured),
            *(row.printed(_prover_of(label)), "valid" if row.valid else "not_valid", str(row.is_guess).lower()),
            cell.search_inferences,
            *((program.name, program.sha256) if label == NCDP else ("", "")),
        )
        for row in ROWS
        for label in labels
        if (cell := cells.get((row.name, label)))
    )
    return csv_text(header, rows)
