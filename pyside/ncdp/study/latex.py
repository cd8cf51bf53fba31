"""Tables for a paper, in LaTeX with booktabs."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from pathlib import Path

from ncdp.solving.comparison import Comparison, name_programs
from ncdp.solving.text import describe_programs, name_of, short_verdict, verdict_in_words
from ncdp.study.measures import (
    Standing,
    explain_standings,
    has_column,
    labels_of,
    measure_of,
    result_of,
    spell_figure,
    spell_measure,
    tabulate_standings,
)
from ncdp.views import text
from ncdp.views.page import Marked, Table
from ncdp_translations.latex import escape_latex

_FIRST_LINE = "% Each table can be copied into a paper that loads booktabs."
_LABEL_WIDTH = 40
_DOUBT = r"$^\dagger$"
_COLUMNS = 6
_ROWS = 40
"""The most engines and problems in one table; more would not fit the page."""


def typeset_document(tables: Iterable[str]) -> str:
    """A document that shows these tables."""
    head = [
        _FIRST_LINE,
        r"\documentclass{article}",
        r"\usepackage[margin=2cm]{geometry}",
        r"\usepackage{booktabs}",
        r"\begin{document}",
    ]
    body = (table + "\n\\clearpage\n" * (number % 10 == 0) for number, table in enumerate(tables, 1))
    return "\n".join([*head, "", *body, r"\end{document}", ""])  # LaTeX holds only so many floats at a time


def is_document(path: Path) -> bool:
    """Whether `typeset_document` wrote this file."""
    return path.is_file() and path.read_bytes().startswith(_FIRST_LINE.encode())


def typeset_table(table: Table, caption: str) -> str:
    """One floating table. Its cells are plain text, and its caption is LaTeX."""
    lines = [r"\begin{table}[htp]", r"\centering\small", rf"\caption{{{caption}}}", r"\smallskip"]
    lines += [r"\setlength{\tabcolsep}{3.5pt}"] if table.groups else []  # such tables are wide
    lines += [rf"\begin{{tabular}}{{{'l' * table.labels}{'r' * (len(table.header) - table.labels)}}}", r"\toprule"]
    if table.groups:
        lines.append(_typeset_groups(table.groups))
    lines += [_typeset_row(table.header), r"\midrule", *map(_typeset_row, table.rows), r"\bottomrule"]
    return "\n".join([*lines, r"\end{tabular}", r"\end{table}", ""])


def _typeset_groups(groups: Sequence[tuple[str, int]]) -> str:
    titles, rules, column = [], "", 1
    for title, width in groups:
        titles.append(rf"\multicolumn{{{width}}}{{c}}{{{escape_latex(title)}}}")
        rules += rf"\cmidrule(lr){{{column}-{column + width - 1}}}" if title else ""
        column += width
    return " & ".join(titles) + r" \\ " + rules


def _typeset_row(cells: Sequence[object]) -> str:
    """One row. An empty group keeps a first cell that starts with `[`, `*` or `(` from being an argument."""
    row = " & ".join(map(_typeset_cell, cells))
    return "{}" * row.startswith(("[", "*", "(")) + row + r" \\"


def _typeset_cell(cell: object) -> str:
    if not isinstance(cell, Marked):
        return escape_latex(str(cell))
    plain = escape_latex(cell.text)
    return {"bad": plain + _DOUBT, "unsure": rf"\textit{{{plain}}}"}.get(cell.style, plain)


def _describe_programs(comparisons: Sequence[Comparison], labels: Iterable[str]) -> str:
    programs = name_programs(comparisons)
    sentence = describe_programs({label: programs[label] for label in labels if label in programs})
    return sentence and escape_latex(f" Programs: {sentence}")


def typeset_summary(standings: Sequence[Standing], comparisons: Sequence[Comparison]) -> str:
    caption = escape_latex(f"{text.count_of(len(comparisons), 'problem')}. {explain_standings(standings)}")
    labels = dict.fromkeys(standing.engine for standing in standings)
    return typeset_table(tabulate_standings(standings), caption + _describe_programs(comparisons, labels))


def typeset_measure(comparisons: Sequence[Comparison], measure: str) -> Iterator[str]:
    """The table of one measure, with a column for each engine that has it. A large one comes in pieces."""
    counting = [label for label in labels_of(comparisons) if has_column(comparisons, label, measure)]
    for left, top in product(range(0, len(counting), _COLUMNS), range(0, len(comparisons), _ROWS)):
        labels = counting[left : left + _COLUMNS]
        rows = [
            [_name_row(each), _spell_answer(each), *(_make_cell(each, label, measure) for label in labels)]
            for each in comparisons[top : top + _ROWS]
        ]
        title = spell_measure(measure)
        caption = escape_latex(f"{title[0].upper()}{title[1:]}.") + _describe_programs(comparisons, labels)
        if any(isinstance(cell, Marked) and cell.style == "bad" for row in rows for cell in row):
            caption += f" {_DOUBT} marks a verdict that is contradicted, unchecked or by an unsound rule."
        header = ["problem", "answer", *(text.label(label, _LABEL_WIDTH) for label in labels)]
        yield typeset_table(Table(header, rows, labels=2), caption)


def _name_row(comparison: Comparison) -> str:
    return name_of(comparison) if comparison.name else text.label(comparison.input, _LABEL_WIDTH)


def _spell_answer(comparison: Comparison) -> str:
    trusted = {verdict_in_words(r) for r in comparison.results if r.decided and r.engine not in comparison.contradicted}
    return trusted.pop() if len(trusted) == 1 else "unknown"


def _make_cell(comparison: Comparison, label: str, measure: str) -> str | Marked:
    result = result_of(comparison, label)
    if result is None or not result.decided:
        return "" if result is None else Marked(short_verdict(result), "unsure")
    figure = spell_figure(measure_of(result, measure), measure) or "-"
    is_doubtful = label in comparison.contradicted or result.unsound_rules or result.caveat
    return Marked(figure, "bad") if is_doubtful else figure
