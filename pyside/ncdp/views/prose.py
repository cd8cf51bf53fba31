"""A text with formulas in it, written once and then set as plain text, LaTeX or HTML. Long subformulas get names."""

import html
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ncdp.formats.source import display_width
from ncdp.views import latex_pictures
from ncdp.views.latex_pictures import document, row
from ncdp.views.text import kripke_lines
from ncdp_translations import latex
from ncdp_translations.formula import (
    FALSE,
    TRUE,
    Formula,
    atom,
    make,
    rebuild,
    subformulas,
)
from ncdp_translations.graph import separate_items
from ncdp_translations.latex import escape_latex
from ncdp_translations.names import helper_prefix
from ncdp_translations.notation import symbolic
from ncdp_translations.semantics import Kripke

_LONGEST_UNNAMED = 48
"""In characters, roughly."""
_MAX_DEFINITIONS = 200
_MAX_CHARACTERS, _MAX_ATOMS = 1_500, 300
_REASON_COLUMN = 72
Words = Sequence[str | Formula]
MAX_ROWS = 300
_LANDMARKS = 12


class Line(NamedTuple):
    """A paragraph, or with a `depth` a row of a list."""

    words: Words
    depth: int | None = None
    label: str = ""
    reason: str = ""


class Model(NamedTuple):
    worlds: Kripke


class LatexFigure(NamedTuple):
    """Paragraphs of LaTeX, which the other forms leave out. They may need more in the `preamble`."""

    paragraphs: Sequence[str]
    preamble: str = ""


Prose = Sequence[Line | Model | LatexFigure]


def abbreviations(
    formulas: Iterable[Formula], longest: int = _LONGEST_UNNAMED
) -> tuple[dict[Formula, Formula], dict[Formula, Formula]]:
    """What stands for each subformula, and what each name stands for. A name is an atom that is none of theirs."""
    whole = make("and", (TRUE, *dict.fromkeys(formulas)))
    prefix = helper_prefix("F_", whole.atoms)
    short: dict[Formula, Formula] = {}
    lengths: dict[Formula, int] = {}
    definitions: dict[Formula, Formula] = {}
    for node in subformulas(whole)[:-1]:
        short[node] = rebuild(node, short)
        lengths[node] = len(node.name) + sum(lengths[operand] + 2 for operand in node.args) + (not node.name)
        if node.args and lengths[node] > longest and (node.op != "not" or not node.args[0].name):
            name = atom(f"{prefix}{len(definitions) + 1}")
            definitions[name], short[node], lengths[node] = short[node], name, len(name.name)
    return short, definitions


def _abbreviate(prose: Prose, longest: int) -> Iterator[Line | Model | LatexFigure]:
    lines = [line for line in prose if isinstance(line, Line)]
    short, definitions = abbreviations(
        (word for line in lines for word in line.words if isinstance(word, Formula)), longest
    )
    if definitions:
        yield Line(["Names such as ", [*definitions][-1], " stand for long subformulas, and are defined at the end."])
    for line in prose:
        if isinstance(line, Line):
            line = line._replace(words=[short[word] if isinstance(word, Formula) else word for word in line.words])
        yield line
    if definitions:
        is_cut = len(definitions) > _MAX_DEFINITIONS
        yield Line([f"These are the last {_MAX_DEFINITIONS} of the names:" if is_cut else "The names stand for:"])
        yield from (Line([name, " is ", body], 0) for name, body in list(definitions.items())[-_MAX_DEFINITIONS:])


def as_text(prose: Prose, longest: int = _LONGEST_UNNAMED) -> str:
    rows: list[tuple[str, str]] = []
    for line in _abbreviate(prose, longest):
        if not isinstance(line, Line):
            rows += [(f"  {text}", "") for text in kripke_lines(line.worlds)] if isinstance(line, Model) else []
            continue
        text = "".join(word if isinstance(word, str) else symbolic(word, _MAX_CHARACTERS) for word in line.words)
        if line.depth is None:
            rows += [("", ""), (text, "")] if rows else [(text, "")]
        else:
            rows.append(
                (f"{line.label:>5} {'  ' * line.depth}{text}" if line.label or line.depth else f"  {text}", line.reason)
            )
    column = min(max((display_width(text) for text, reason in rows if reason), default=0), _REASON_COLUMN)
    return "".join(
        f"{text}{' ' * (column - display_width(text))}   {reason}\n" if reason else f"{text}\n" for text, reason in rows
    )


def as_latex(prose: Prose, longest: int = _LONGEST_UNNAMED) -> str:
    paragraphs: list[str] = []
    for line in _abbreviate(prose, longest):
        if not isinstance(line, Line):
            paragraphs += latex_pictures.kripke_figure(line.worlds) if isinstance(line, Model) else line.paragraphs
            continue
        text = "".join(
            escape_latex(word) if isinstance(word, str) else f"${latex.math(word, _MAX_ATOMS)}$" for word in line.words
        )
        listed = row(text, line.label, escape_latex(line.reason), line.depth or 0)
        paragraphs.append(rf"\medskip{{\raggedright {text}\par}}" if line.depth is None else listed)
    return document(paragraphs, "".join(line.preamble for line in prose if isinstance(line, LatexFigure)))


def as_html(prose: Prose, longest: int = _LONGEST_UNNAMED) -> str:
    """One table, in which a paragraph takes a whole row."""
    rows = []
    for line in _abbreviate(prose, longest):
        if isinstance(line, Model):
            worlds = html.escape("\n".join(kripke_lines(line.worlds)))
            rows.append(f'<td colspan="3" style="text-align: left"><pre>{worlds}</pre></td>')
        elif isinstance(line, Line):
            text = "".join(html.escape(word) if isinstance(word, str) else word._repr_html_() for word in line.words)
            style = f'style="text-align: left; padding-left: {0.5 + 1.5 * (line.depth or 0)}em"'
            label, reason = html.escape(line.label), html.escape(line.reason)
            listed = f'<td>{label}</td><td {style}>{text}</td><td style="text-align: left">{reason}</td>'
            rows.append(f'<td colspan="3" {style}>{text}</td>' if line.depth is None else listed)
    return f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"


def list_numbers(numbers: Sequence[int]) -> str:
    return ", ".join(map(str, numbers))


def keep_outermost(parts: Sequence[Formula], room: int) -> tuple[Sequence[Formula], list[Line]]:
    """The last of the parts, and a line that says so if others are left out."""
    left_out = len(parts) - room
    return parts[-room:], [Line([f"({left_out:,} more are left out.)"], 0)] if left_out > 0 else []


def spell_sequent(left: Sequence[Formula], right: Sequence[Formula]) -> Words:
    return [*separate_items(left, ", "), " ⊢ " if left else "⊢ ", *separate_items(right or [FALSE], ", ")]


def say_too_long(total: int, what: str) -> str:
    return f" The proof has {total:,} {what} and is too long to read, so this is a summary of it by some of its lemmas."


def pick_landmarks(scores: Sequence[float]) -> list[int]:
    """The place of the highest score in each of a few equal stretches."""
    bounds = sorted({len(scores) * stretch // _LANDMARKS for stretch in range(_LANDMARKS + 1)})
    return [max(range(start, end), key=scores.__getitem__) for start, end in pairwise(bounds)]


def as_coq_comment(text: str) -> str:
    """Coq reads a string inside a comment, so nothing in one can end it."""
    return '(* "' + text.replace('"', '""') + '" *)'
