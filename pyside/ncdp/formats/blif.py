"""Combinational BLIF, after Berkeley's description of 1992: `.names` covers, and `.subckt` and `.search`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ncdp.basics.errors import ParseError
from ncdp.formats.circuits import Netlist, NetlistGate, input_gate
from ncdp.formats.problem import ALL_BUT_SAT, Doubt, Problem, change_problem, details, several_outputs, with_doubts
from ncdp.formats.source import Source, describe
from ncdp_translations.formula import FALSE, Formula, atom, complement, conjunction, disjunction, substitute

_START = re.compile(r"(?:\s+|#.*)*+\.(?:model|inputs|outputs|search)\b")
_LINE = re.compile(r"(?:[^\n#\\]|\\[^\S\n]*+\n|\\)+|#.*")
_CONTINUED = re.compile(r"\\[^\S\n]*+\n")
_WITHOUT_MEANING = re.compile(r"\.(?:area|delay|wire\w*|default_\w+|(?:max_)?(?:in|out)put_\w+|attr|param|cname)")
_SEQUENTIAL = (".latch", ".mlatch", ".clock", ".start_kiss")
_MAX_NESTING = 100
DONT_CARES = "Its .exdc leaves some values open, which only equiv honours: delete that network"


class _Line(NamedTuple):
    offset: int
    words: list[str]


@dataclass
class _Model:
    source: Source
    refusal: ParseError | None = None
    inputs: list[tuple[str, int]] = field(default_factory=list)
    outputs: list[tuple[str, int]] = field(default_factory=list)
    covers: list[tuple[_Line, list[_Line]]] = field(default_factory=list)
    instances: list[_Line] = field(default_factory=list)
    dont_cares: "_Model | None" = None


def looks_like_blif(text: str) -> bool:
    return bool(_START.match(text))


def _lines(source: Source) -> Iterator[_Line]:
    for match in _LINE.finditer(source.text):
        if not match[0].startswith("#") and (words := _CONTINUED.sub(" ", match[0]).split()):
            offset = match.end() - len(match[0].lstrip())
            source.require_decoded(offset, match[0])
            yield _Line(offset, words)


class _Reader:
    def __init__(self) -> None:
        self.models: dict[str, _Model] = {}
        self.files: dict[Path, None] = {}
        self.warnings: list[str] = []
        self.built: dict[str, Problem] = {}

    def read_models(self, source: Source, depth: int = 0) -> None:
        """A line that cannot be used ends its model's reading, and is an error once that model is needed."""
        if source.path:
            self.files[source.path.resolve()] = None
        model: _Model | None = None
        rows: list[_Line] | None = None
        is_first, is_skipping = True, False
        for line in _lines(source):
            offset, (command, *names) = line
            if command == ".search":
                self.search(source, line, depth)
                continue
            if command == ".model" or is_first:
                name = " ".join(names) if command == ".model" else source.path.stem if depth and source.path else ""
                model, is_first, is_skipping = _Model(source), False, False
                if self.models.setdefault(name, model) is not model:
                    raise source.error(offset, f"there is a model {describe(name)} already")
            if not command.startswith(".") and rows is not None:
                rows.append(line)
                continue
            rows = None
            if command == ".end":
                model, is_skipping = None, False
            elif is_skipping or command == ".model" or _WITHOUT_MEANING.fullmatch(command):
                continue
            elif model is None:
                raise source.error(offset, "expected .model, since the last model has ended")
            elif command in (".inputs", ".outputs"):
                (model.inputs if command == ".inputs" else model.outputs).extend((name, offset) for name in names)
            elif command == ".names" and names:
                model.covers.append((line, rows := []))
            elif command == ".conn" and len(names) == 2:
                model.covers.append((line, [_Line(offset, ["1", "1"])]))
            elif command == ".subckt" and names:
                model.instances.append(line)
            elif command == ".exdc":
                model.dont_cares = _Model(source)
                model = model.dont_cares
            elif depth:
                model.refusal, is_skipping = source.error(offset, _refusal(command)), True
            else:
                raise source.error(offset, _refusal(command))
        if model is not None and not source.text.endswith("\n") and not source.syntax.is_lenient:
            raise source.error(len(source.text), "the file ends inside a model, so it may be cut short: add .end")
        if model is not None:
            self.warnings.append(source.warning("there is no final .end"))

    def search(self, source: Source, line: _Line, depth: int) -> None:
        file = " ".join(line.words[1:])
        if (path := source.find(file)) is None:
            raise source.error(line.offset, f"there is no file '{file}' beside this one")
        if depth >= _MAX_NESTING:
            raise source.error(line.offset, f"files nest deeper than the limit of {_MAX_NESTING}")
        if path.resolve() not in self.files:
            self.read_models(Source.of_file(path).composed_without_merging(), depth + 1)

    def top_models(self, source: Source) -> list[str]:
        """The models that no other instantiates. Those of searched files count only if this file has none."""
        names = [name for name, model in self.models.items() if model.source is source] or list(self.models)
        if not names:
            raise source.error(0, "there is no .model")
        used = {line.words[1] for model in self.models.values() for line in model.instances}
        return [name for name in names if name not in used] or names[:1]

    def problem(self, name: str, within: tuple[str, ...] = ()) -> Problem:
        if name not in self.built:
            model = self.models[name]
            netlist = self.netlist(model, model.inputs, (*within, name))
            outputs = [(pin, netlist.formula(pin, offset)) for pin, offset in model.outputs]
            self.built[name] = netlist.problem([pin for pin, _ in model.inputs], outputs)
        return self.built[name]

    def netlist(self, model: _Model, inputs: list[tuple[str, int]], within: tuple[str, ...]) -> Netlist:
        if model.refusal:
            raise model.refusal
        netlist = Netlist(model.source)
        for pin, offset in inputs:
            netlist.define(pin, input_gate(pin, offset))
        for line, rows in model.covers:
            netlist.define(line.words[-1], _cover(model.source, line, rows))
        for line in model.instances:
            self.instantiate(line, netlist, within)
        return netlist

    def with_dont_cares(self, name: str) -> Problem:
        """Where an output's value is left open, it may as well be false, or true."""
        problem, model = self.problem(name), self.models[name]
        if model.dont_cares is None:
            return problem
        netlist = self.netlist(model.dont_cares, model.inputs, (name,))
        given = {line.words[-1] for line, _ in model.dont_cares.covers}
        open_where = tuple(netlist.formula(pin, offset) if pin in given else FALSE for pin, offset in model.outputs)
        pairs = list(zip((output for _, output in details(problem).outputs or ()), open_where, strict=True))
        readings = [
            disjunction(value & ~is_open for value, is_open in pairs),
            problem.formula | disjunction(open_where),
        ]
        return with_doubts(change_problem(problem, dont_cares=open_where), _as_doubts(problem, DONT_CARES, readings))

    def about_rival(self, main: str, rival: str) -> list[Doubt]:
        remark = f"Nothing uses the models {describe(main)} and {describe(rival)}: keep only the one that is meant"
        try:
            other = self.problem(rival)
        except ParseError:
            return [Doubt(remark, None)]
        wider = other if several_outputs(other) else self.problem(main)
        return _as_doubts(wider, remark, [other.formula])

    def instantiate(self, line: _Line, netlist: Netlist, within: tuple[str, ...]) -> None:
        source, (offset, (_, name, *connections)) = netlist.source, line
        if name not in self.models:
            raise source.error(
                offset, f"there is no model {describe(name)}: if another file has it, name that with .search"
            )
        if name in within or len(within) > _MAX_NESTING:
            raise source.error(offset, f"{describe(name)} contains itself, or models nest over {_MAX_NESTING} deep")
        inner = self.problem(name, within)
        outputs = dict(details(inner).outputs or ())
        actual = {formal: signal for formal, _, signal in (pair.partition("=") for pair in connections)}
        if wrong := [pin for pin in actual if not actual[pin] or pin not in (*outputs, *details(inner).declared)]:
            raise source.error(offset, f"expected PIN=SIGNAL for a pin of {describe(name)}, not {describe(wrong[0])}")
        for pin, formula in outputs.items():
            if pin in actual and pin not in details(inner).declared:
                if unconnected := [formal for formal in formula.atoms if formal not in actual]:
                    raise source.error(offset, f"the input {describe(unconnected[0])} is not connected")
                netlist.define(actual[pin], _instance(offset, formula, actual))


def _as_doubts(problem: Problem, remark: str, readings: list[Formula]) -> list[Doubt]:
    """The doubts for these other readings.

    With several outputs, a reading's formula tells only whether some can be true.
    """
    if not several_outputs(problem):
        return [Doubt(remark, reading) for reading in readings]
    return [*(Doubt(remark, reading, ("sat",)) for reading in readings), Doubt(remark, None, ALL_BUT_SAT)]


def _cover(source: Source, line: _Line, rows: list[_Line]) -> NetlistGate:
    """The gate of a `.names` cover.

    Its rows list where the output is 1, or else where it is 0. Without rows it is 0.
    """
    operands = line.words[1:-1]
    value = rows[0].words[-1] if rows else "1"
    for offset, (*cube, output) in rows:
        pattern = "".join(cube)
        if len(pattern) != len(operands) or set(pattern) - set("01-") or output not in ("0", "1"):
            raise source.error(offset, f"expected {len(operands)} of 0, 1 and -, and then 0 or 1")
        if output != value:
            raise source.error(offset, "all rows of a cover must give the same output")

    def build(parts: list[Formula]) -> Formula:
        patterns = (zip("".join(row.words[:-1]), parts, strict=True) for row in rows)
        cubes = ([p if bit == "1" else complement(p) for bit, p in pattern if bit != "-"] for pattern in patterns)
        covered = disjunction(map(conjunction, cubes))
        return covered if value == "1" else complement(covered)

    return NetlistGate(line.offset, operands, build)


def _instance(offset: int, formula: Formula, actual: dict[str, str]) -> NetlistGate:
    def build(parts: list[Formula]) -> Formula:
        return substitute(formula, dict(zip(map(atom, formula.atoms), parts, strict=True)))

    return NetlistGate(offset, [actual[formal] for formal in formula.atoms], build)


def _refusal(command: str) -> str:
    if command in _SEQUENTIAL:
        return f"{command} makes the circuit sequential, which is outside propositional logic"
    if command == ".gate":
        return ".gate needs a library of gates: have ABC write the circuit again after 'read_library' and 'strash'"
    return f"expected a command such as .names, with its signals, found {describe(command)}"


def read_blif(source: Source) -> Problem:
    reader = _Reader()
    reader.read_models(source)
    main, *rivals = reader.top_models(source)
    doubts = [doubt for rival in rivals for doubt in reader.about_rival(main, rival)]
    problem = with_doubts(reader.with_dont_cares(main), doubts)
    return change_problem(problem, warnings=(*reader.warnings, *problem.warnings), files=tuple(reader.files))
