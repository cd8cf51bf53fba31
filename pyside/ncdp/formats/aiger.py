"""Combinational ASCII AIGER, after Biere's format report and its version 1.9."""

import re
from collections.abc import Iterator

from ncdp.formats.circuits import Netlist, NetlistGate
from ncdp.formats.problem import Problem
from ncdp.formats.source import Source
from ncdp_translations.formula import FALSE, Formula, atom, complement, conjunction
from ncdp_translations.literals import even, is_odd, variable_of

_START = re.compile(r"\s*aag[^\S\n]+[0-9]")
_LINE = re.compile(r"\S.*")
_NUMBERS = re.compile(r"(?:[0-9]{1,18}(?:\s+|$))+")
_SYMBOL = re.compile(r"([iobc][0-9]{1,18})\s++(.*\S)\s*")
_Row = tuple[int, list[int]]
"""A line's offset and its literals."""


def looks_like_aiger(text: str) -> bool:
    return bool(_START.match(text))


def _header(source: Source, line: re.Match[str] | None) -> list[int]:
    words, offset = (line[0].split(), line.start()) if line else ([], 0)
    if words[:1] != ["aag"] or not 6 <= len(words) <= 10 or not _NUMBERS.fullmatch(" ".join(words[1:])):
        raise source.error(offset, "expected the header 'aag M I L O A', with up to four more numbers")
    counts = [*map(int, words[1:]), 0, 0, 0, 0][:9]
    if counts[2] or counts[7] or counts[8]:
        what = "latches" if counts[2] else "justice or fairness properties"
        raise source.error(offset, f"the circuit has {what}, which are outside propositional logic")
    return counts


def _rows(source: Source, lines: Iterator[re.Match[str]], count: int, what: str, highest: int) -> list[_Row]:
    rows, width = [], 3 if what == "gates" else 1
    for found in range(count):
        line = next(lines, None)
        if not line or not _NUMBERS.fullmatch(line[0]) or len(literals := list(map(int, line[0].split()))) != width:
            cause = f"the header declares {count} {what}, but only {found} come before this place"
            raise source.error(line.start() if line else len(source.text.rstrip()), cause)
        if max(literals) > 2 * highest + 1:
            raise source.error(line.start(), f"the header allows literals up to {2 * highest + 1}")
        if what in ("inputs", "gates") and (literals[0] < 2 or literals[0] % 2):
            raise source.error(line.start(), f"{what} are defined by even literals from 2 on")
        rows.append((line.start(), literals))
    return rows


def _names(source: Source, lines: Iterator[re.Match[str]], counts: dict[str, int]) -> dict[str, str]:
    """The names of the pins. One without a symbol is named like `i0`."""
    names = {f"{kind}{index}": f"{kind}{index}" for kind, count in counts.items() for index in range(count)}
    places: dict[str, int] = {}
    for line in lines:
        if line[0].rstrip() == "c":
            break
        symbol = _SYMBOL.fullmatch(line[0])
        if not symbol or symbol[1] not in names:
            raise source.error(line.start(), "expected the name of a pin, or 'c': the header declares no more lines")
        source.require_decoded(line.start(), symbol[2])
        names[symbol[1]], places[symbol[2]] = symbol[2], line.start()
    seen = set()
    for name in (name for pin, name in names.items() if pin[0] == "i"):
        if name in seen:
            raise source.error(places[name], "two inputs have this name")
        seen.add(name)
    return names


def _signal(literal: int) -> str:
    """The name of a literal's signal, which is its positive literal."""
    return str(even(variable_of(literal)))


def _gate(offset: int, literals: list[int]) -> NetlistGate:
    def build(parts: list[Formula]) -> Formula:
        return conjunction(
            complement(part) if is_odd(literal) else part for part, literal in zip(parts, literals, strict=True)
        )

    return NetlistGate(offset, [_signal(literal) for literal in literals], build)


def _leaf(offset: int, formula: Formula) -> NetlistGate:
    return NetlistGate(offset, (), lambda parts: formula)


def read_aiger(source: Source) -> Problem:
    """Bad-state literals count as outputs, and an output counts only where the invariant constraints hold."""
    lines = _LINE.finditer(source.text)
    highest, input_count, _, output_count, gate_count, bad_count, constraint_count, *_ = _header(
        source, next(lines, None)
    )
    counts = {"i": input_count, "o": output_count, "b": bad_count, "c": constraint_count}
    titles = {"i": "inputs", "o": "outputs", "b": "bad states", "c": "constraints"}
    pins = {kind: _rows(source, lines, count, titles[kind], highest) for kind, count in counts.items()}
    gates = _rows(source, lines, gate_count, "gates", highest)
    names, netlist = _names(source, lines, counts), Netlist(source)
    netlist.define("0", _leaf(0, FALSE))
    inputs = [names[f"i{index}"] for index in range(input_count)]
    for name, (offset, literals) in zip(inputs, pins["i"], strict=True):
        netlist.define(str(literals[0]), _leaf(offset, atom(name)))
    for offset, literals in gates:
        netlist.define(str(literals[0]), _gate(offset, literals[1:]))

    def signal(row: _Row) -> Formula:
        return _gate(*row).build([netlist.formula(_signal(row[1][0]), row[0])])

    constraints = [conjunction(map(signal, pins["c"]))] if pins["c"] else []
    outputs = [
        (names[f"{kind}{index}"], conjunction([*constraints, signal(row)]))
        for kind in "ob"
        for index, row in enumerate(pins[kind])
    ]
    return netlist.problem(inputs, outputs)
