"""Combinational BLIF, after Berkeley's description of 1992: `.names` covers, and `.subckt` within one file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ncdp.formats.circuits import Gate, Netlist, input_gate
from ncdp.formats.problem import Problem
from ncdp.formats.source import Source, describe
from ncdp_translations.formula import Formula, atom, complement, conjunction, disjunction, substitute

_START = re.compile(r"(?:\s+|#.*)*+\.(?:model|inputs|outputs)\b")
_LINE = re.compile(r"(?:[^\n#\\]|\\[^\S\n]*+\n|\\)+|#.*")
_CONTINUED = re.compile(r"\\[^\S\n]*+\n")
_WITHOUT_MEANING = re.compile(r"\.(?:area|delay|wire\w*|default_\w+|(?:max_)?(?:in|out)put_\w+|attr|param|cname)")
_SEQUENTIAL = (".latch", ".mlatch", ".clock", ".start_kiss")
_MAX_NESTING = 100


class _Line(NamedTuple):
    offset: int
    words: list[str]


@dataclass
class _Model:
    inputs: list[tuple[str, int]] = field(default_factory=list)
    outputs: list[tuple[str, int]] = field(default_factory=list)
    covers: list[tuple[_Line, list[_Line]]] = field(default_factory=list)
    instances: list[_Line] = field(default_factory=list)


def looks_like_blif(text: str) -> bool:
    return bool(_START.match(text))


def _lines(source: Source) -> Iterator[_Line]:
    for match in _LINE.finditer(source.text):
        if not match[0].startswith("#") and (words := _CONTINUED.sub(" ", match[0]).split()):
            offset = match.end() - len(match[0].lstrip())
            source.require_decoded(offset, match[0])
            yield _Line(offset, words)


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.models: dict[str, _Model] = {}
        self.warnings: list[str] = []
        self.built: dict[str, Problem] = {}

    def read_models(self) -> None:
        model: _Model | None = None
        rows: list[_Line] | None = None
        is_skipping = False
        for line in _lines(self.source):
            offset, (command, *names) = line
            if command == ".model" or not self.models:
                name, model, is_skipping = " ".join(names) if command == ".model" else "", _Model(), False
                if self.models.setdefault(name, model) is not model:
                    raise self.source.error(offset, f"there is a model {describe(name)} already")
            if not command.startswith(".") and (rows is not None or is_skipping):
                (rows if rows is not None else []).append(line)
                continue
            rows = None
            if command == ".end":
                model = None
            elif is_skipping or command == ".model" or _WITHOUT_MEANING.fullmatch(command):
                continue
            elif model is None:
                raise self.source.error(offset, "expected .model, since the last model has ended")
            elif command in (".inputs", ".outputs"):
                (model.inputs if command == ".inputs" else model.outputs).extend((name, offset) for name in names)
            elif command == ".names" and names:
                model.covers.append((line, rows := []))
            elif command == ".conn" and len(names) == 2:
                model.covers.append((line, [_Line(offset, ["1", "1"])]))
            elif command == ".subckt" and names:
                model.instances.append(line)
            elif command == ".exdc":
                is_skipping = True
                self.warnings.append(f"the don't-care network on line {self.source.line_of(offset)} is ignored")
            else:
                raise self.source.error(offset, _refusal(command))
        if model is not None:
            self.warnings.append("there is no final .end, so the file may be cut short")

    def problem(self, name: str, within: tuple[str, ...] = ()) -> Problem:
        if name not in self.built:
            model, netlist = self.models[name], Netlist(self.source)
            for pin, offset in model.inputs:
                netlist.define(pin, input_gate(pin, offset))
            for line, rows in model.covers:
                netlist.define(line.words[-1], self.cover(line, rows))
            for line in model.instances:
                self.instantiate(line, netlist, (*within, name))
            outputs = [(pin, netlist.formula(pin, offset)) for pin, offset in model.outputs]
            self.built[name] = netlist.problem([pin for pin, _ in model.inputs], outputs)
        return self.built[name]

    def cover(self, line: _Line, rows: list[_Line]) -> Gate:
        """Its rows list where the output is 1, or else where it is 0. Without rows it is 0."""
        operands = line.words[1:-1]
        value = rows[0].words[-1] if rows else "1"
        for offset, (*cube, output) in rows:
            pattern = "".join(cube)
            if len(pattern) != len(operands) or set(pattern) - set("01-") or output not in ("0", "1"):
                raise self.source.error(offset, f"expected {len(operands)} of 0, 1 and -, and then 0 or 1")
            if output != value:
                raise self.source.error(offset, "all rows of a cover must give the same output")

        def build(parts: list[Formula]) -> Formula:
            patterns = (zip("".join(row.words[:-1]), parts, strict=True) for row in rows)
            cubes = ([p if bit == "1" else complement(p) for bit, p in pattern if bit != "-"] for pattern in patterns)
            covered = disjunction(map(conjunction, cubes))
            return covered if value == "1" else complement(covered)

        return Gate(line.offset, operands, build)

    def instantiate(self, line: _Line, netlist: Netlist, within: tuple[str, ...]) -> None:
        offset, (_, name, *connections) = line
        if name not in self.models:
            raise self.source.error(offset, f"this file has no model {describe(name)}")
        if name in within or len(within) > _MAX_NESTING:
            raise self.source.error(
                offset, f"{describe(name)} contains itself, or models nest over {_MAX_NESTING} deep"
            )
        inner = self.problem(name, within)
        outputs = dict(inner._outputs or ())
        actual = {formal: signal for formal, _, signal in (pair.partition("=") for pair in connections)}
        if wrong := [pin for pin in actual if not actual[pin] or pin not in (*outputs, *inner._declared)]:
            raise self.source.error(
                offset, f"expected PIN=SIGNAL for a pin of {describe(name)}, not {describe(wrong[0])}"
            )
        for pin, formula in outputs.items():
            if pin in actual and pin not in inner._declared:
                if unconnected := [formal for formal in formula.atoms if formal not in actual]:
                    raise self.source.error(offset, f"the input {describe(unconnected[0])} is not connected")
                netlist.define(actual[pin], _instance(offset, formula, actual))


def _instance(offset: int, formula: Formula, actual: dict[str, str]) -> Gate:
    def build(parts: list[Formula]) -> Formula:
        return substitute(formula, dict(zip(map(atom, formula.atoms), parts, strict=True)))

    return Gate(offset, [actual[formal] for formal in formula.atoms], build)


def _refusal(command: str) -> str:
    if command in _SEQUENTIAL:
        return f"{command} makes the circuit sequential, which is outside propositional logic"
    if command in (".gate", ".search"):
        return f"{command} needs another file: have ABC write the circuit again after 'strash'"
    return f"expected a command such as .names, with its signals, found {describe(command)}"


def read_blif(source: Source) -> Problem:
    """The first model is the circuit."""
    reader = _Reader(source)
    reader.read_models()
    if not reader.models:
        raise source.error(0, "there is no .model")
    problem = reader.problem(next(iter(reader.models)))
    return problem._with(warnings=(*map(source.warning, reader.warnings), *problem.warnings))
