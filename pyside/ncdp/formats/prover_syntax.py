"""A syntax file: how someone else's prover writes formulas. It has a line such as `A & B = and({A}, {B})` for each
connective that the prover knows.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ncdp.basics.errors import InputError
from ncdp.formats.signs import EQUALS, find_declared_op, read_head
from ncdp.formats.source import Source
from ncdp_translations.formula import Formula, subformulas
from ncdp_translations.graph import render
from ncdp_translations.language import Language, is_sequent, nest_in_pairs, sides_of
from ncdp_translations.spelling import symbol_of

_LINE = re.compile(r"^[^\S\n]*([^\s#%].*?)[^\S\n]*$", re.MULTILINE)
_PAIR = re.compile(r"(\w)\s*(\|-|⊢|,)\s*(\w)")
_SLOT = re.compile(r"\{(\w+)\}")
_GROUP = re.compile(r"\([^()\[\]]*\)|\[[^()\[\]]*\]")
_OPERAND = "\0"


class Template(NamedTuple):
    """The text for one connective. In its `pieces`, a number stands for that operand.

    Its `outline` is what is left if each operand and each pair of brackets is one mark.
    """

    pieces: tuple[str | int, ...]
    outline: str

    @property
    def is_infix(self) -> bool:
        return len(self.outline) > 1 and self.outline[0] == self.outline[-1] == _OPERAND

    @property
    def is_call(self) -> bool:
        """Whether Prolog reads it as one term wherever it stands: it is a name, a call, or all in brackets."""
        ends_in_bracket = isinstance(self.pieces[-1], str)
        return ends_in_bracket and bool(
            re.fullmatch(rf"(\w*|'[^']*'){_OPERAND}?|[^\w\s{_OPERAND}]+{_OPERAND}", self.outline)
        )


def _make_template(text: str, letters: Sequence[str]) -> Template:
    split = re.split(rf"\{{({'|'.join(letters)})\}}", text) if letters else [text]
    pieces = tuple(letters.index(part) if place % 2 else part for place, part in enumerate(split) if part)
    outline = "".join(piece if isinstance(piece, str) else _OPERAND for piece in pieces)
    while _GROUP.search(outline):
        outline = _GROUP.sub(_OPERAND, outline)
    return Template(pieces, outline)


@dataclass(frozen=True, eq=False)
class ProverSyntax:
    """The `templates` by connective. If it has one for a `sequent`, the prover takes premises, which `comma` joins.

    In a term that `is_prolog`, each operand has the brackets that it needs under any operators.
    """

    name: str
    atom: str
    templates: dict[str, Template]
    sequent: Template | None = None
    comma: Template = _make_template("{A}, {B}", "AB")  # noqa: RUF009 - it is immutable
    is_prolog: bool = False

    def name_atoms(self, formula: Formula) -> dict[str, str]:
        """What the prover calls each atom. The user's own names never reach it."""
        return {name: self.atom.replace("{n}", str(number)) for number, name in enumerate(formula.atoms, 1)}

    def write(self, question: Formula) -> str:
        """A formula or a sequent as one text."""
        if self.sequent is None:
            if is_sequent(question):
                raise InputError(f"{self.name} has no line for 'A |- B', so its prover takes no premises")
            return self.write_each(question)[0]
        *premises, conclusion = self.write_each(question, are_operands=True)
        joined = premises.pop() if premises else ""
        for premise in reversed(premises):
            joined = _fill(self.comma, [premise, joined])
        return _fill(self.sequent, [joined, conclusion])

    def write_each(self, question: Formula, are_operands: bool = False) -> list[str]:
        """The premises of a sequent, and then its conclusion."""
        premises, conclusions = sides_of(question)
        if len(conclusions) != 1:
            raise InputError(f"the prover for {self.name} takes exactly one conclusion")
        names, parts = self.name_atoms(question), list(map(nest_in_pairs, (*premises, *conclusions)))
        for node in (node for part in parts for node in subformulas(part)):
            if not node.name and node.op not in self.templates:
                raise InputError(f"{self.name} has no line for '{symbol_of(node.op)}', so its prover cannot take this")

        def spell(node: Formula) -> Sequence[Formula | str]:
            if node.name:
                return [names[node.name]]
            spelled: list[Formula | str] = []
            for piece in self.templates[node.op].pieces:
                before = spelled[-1] if spelled and isinstance(spelled[-1], str) else ""
                spelled += [piece] if isinstance(piece, str) else self._enclose(node.args[piece], before)
            return spelled

        enclosed = (self._enclose(part, "") if are_operands else [part] for part in parts)
        return ["".join(each if isinstance(each, str) else render(each, spell) for each in some) for some in enclosed]

    def _enclose(self, operand: Formula, before: str) -> list[Formula | str]:
        """An operand, in brackets if it needs them. In Prolog, `~(a, b)` and `~~(a)` would be other terms."""
        template = None if operand.name else self.templates[operand.op]
        needs_brackets = template and (not template.is_call if self.is_prolog else template.is_infix)
        gap = " " if self.is_prolog and template and before[-1:] not in "([, " else ""
        return [f"{gap}(", operand, ")"] if needs_brackets else [gap, operand]


def _fill(template: Template, operands: Sequence[str]) -> str:
    return "".join(piece if isinstance(piece, str) else operands[piece] for piece in template.pieces)


def read_syntax_file(path: str) -> Source:
    return Source.of_file(Path(path)).composed()


@lru_cache(maxsize=16)
def read_syntax(source: Source, language: Language, is_prolog: bool = False) -> ProverSyntax:
    """The syntax that a file gives for connectives of this language."""
    syntax, seen = ProverSyntax(source.name, "", {}, is_prolog=is_prolog), dict[str, int]()
    for line in _LINE.finditer(source.text):
        if not (equals := EQUALS.search(line[1])) or not (text := line[1][equals.end() :].strip()):
            raise source.error(line.start(1), "a line has the form 'A & B = and({A}, {B})' or 'atom = p{n}'")
        what, letters = _read_left_side(source, line[1][: equals.start()].strip(), line.start(1), language)
        if what in seen:
            raise source.error(line.start(1), f"this has a line already, line {source.line_of(seen[what])}")
        seen[what], offset = line.start(1), line.end(1) - len(text)
        _require_slots(source, text, offset, letters)
        if what == "atom":
            syntax = replace(syntax, atom=text)
        elif what == ",":
            syntax = replace(syntax, comma=_make_template(text, letters))
        elif what == "|-":
            syntax = replace(syntax, sequent=_make_template(text, letters))
        else:
            syntax.templates[what] = _make_template(text, letters)
    if not syntax.atom or not syntax.templates:
        lacking = "'A & B = and({A}, {B})' for each connective" if syntax.atom else "'atom = p{n}'"
        raise source.error(0, f"a syntax file needs a line such as {lacking}")
    return syntax


def _read_left_side(source: Source, text: str, offset: int, language: Language) -> tuple[str, list[str]]:
    """What a line is for, and the letters that its right side must have."""
    if text.lower() in ("atom", "atoms"):
        return "atom", ["n"]
    if (pair := _PAIR.fullmatch(text)) and pair[1] != pair[3]:
        return "," if pair[2] == "," else "|-", [pair[1], pair[3]]
    head = read_head(source, text, offset)
    if not (op := find_declared_op(language, head)):
        known = " ".join(map(symbol_of, language.arities))
        raise source.error(offset, f"the logic has no such connective '{head.sign}', only {known}; see --logic")
    return op, [operand.name for operand in head.operands]


def _require_slots(source: Source, text: str, offset: int, letters: Sequence[str]) -> None:
    for slot in _SLOT.finditer(text):
        if slot[1] not in letters and len(slot[1]) == 1 and slot[1].isupper():
            raise source.error(offset + slot.start(), f"{slot[0]} is not on the left side of this line")
    for letter in (letter for letter in letters if f"{{{letter}}}" not in text):
        raise source.error(
            offset, f"this needs {{{letter}}}, for {'the number of the atom' if letter == 'n' else letter}"
        )
    if (text.count("("), text.count("[")) != (text.count(")"), text.count("]")):
        raise source.error(offset, "its brackets do not match")
