"""ISCAS netlists: `INPUT(a)`, `OUTPUT(z)` and `z = NAND(a, b)`."""

import re
from collections.abc import Callable
from functools import partial

from ncdp.formats import connectives
from ncdp.formats.circuits import Netlist, NetlistGate, input_gate
from ncdp.formats.problem import Problem
from ncdp.formats.source import Source, describe
from ncdp_translations.formula import FALSE, TRUE, Formula, complement, conjunction, disjunction

_NAME = r"[^\s(),=#]++"
_LINE = re.compile(r"^[^\S\n]*([^\s#][^#\n]*)", re.MULTILINE)
_PIN = re.compile(rf"(INPUT|OUTPUT)\s*+\(\s*+({_NAME})\s*+\)\s*+", re.IGNORECASE)
_GATE = re.compile(
    rf"({_NAME})\s*+=\s*+(\w+)\s*+(?:0[xX]([0-9a-fA-F]++)\s*+)?(?:\(\s*+((?:{_NAME}\s*+,\s*+)*+{_NAME})?\s*+\)\s*+)?"
)
_START = re.compile(
    rf"(?:\s+|#.*)*+(?:(?:INPUT|OUTPUT)\s*+\(|{_NAME}\s*+=\s*+(?:\w+\s*+\(|(?:gnd|vdd)\b))", re.IGNORECASE
)
_MAX_TABLE_INPUTS = 15
_Build = Callable[[list[Formula]], Formula]
_MANY: dict[str, _Build] = {
    "AND": conjunction,
    "OR": disjunction,
    "NAND": connectives.not_all,
    "NOR": connectives.none,
    "XOR": connectives.odd,
    **dict.fromkeys(("XNOR", "NXOR"), connectives.even),
}
_FIXED: dict[str, tuple[int, _Build]] = {
    **dict.fromkeys(("NOT", "INV"), (1, lambda parts: ~parts[0])),
    **dict.fromkeys(("BUF", "BUFF", "BUFFER"), (1, conjunction)),
    "MUX": (3, connectives.if_then_else),
    "GND": (0, lambda parts: FALSE),
    "VDD": (0, lambda parts: TRUE),
}


def looks_like_bench(text: str) -> bool:
    return bool(_START.match(text))


def _expand_table(table: int, parts: list[Formula]) -> Formula:
    """Bit r of the table is the value in row r, and the first part is the lowest bit of r."""
    values = [TRUE if table >> row & 1 else FALSE for row in range(1 << len(parts))]
    for part in parts:
        values = [_choose(part, high, low) for low, high in zip(values[::2], values[1::2], strict=True)]
    return values[0]


def _choose(condition: Formula, then: Formula, otherwise: Formula) -> Formula:
    if then is otherwise:
        return then
    branches = [(condition, then), (complement(condition), otherwise)]
    return disjunction(test if value is TRUE else test & value for test, value in branches if value is not FALSE)


def _lookup_table(source: Source, table: str | None, operands: list[str], offset: int) -> NetlistGate:
    if table is None or len(operands) > _MAX_TABLE_INPUTS or int(table, 16) >> max(1 << len(operands), 4):
        raise source.error(
            offset, f"expected LUT 0xTABLE (...), with a bit for each row of up to {_MAX_TABLE_INPUTS} inputs"
        )
    return NetlistGate(offset, operands, partial(_expand_table, int(table, 16)))


def _gate(source: Source, kind: str, operands: list[str], offset: int) -> NetlistGate:
    if kind in ("DFF", "LATCH"):
        raise source.error(offset, f"{kind} is a latch, which is outside propositional logic")
    if kind not in _MANY and kind not in _FIXED:
        raise source.error(offset, f"there is no gate {describe(kind)}; they are {', '.join([*_MANY, *_FIXED, 'LUT'])}")
    count, build = _FIXED.get(kind) or (len(operands) or 2, _MANY[kind])
    if count != len(operands):
        raise source.error(offset, f"{kind} cannot have {len(operands)} inputs")
    return NetlistGate(offset, operands, build)


def read_bench(source: Source) -> Problem:
    netlist = Netlist(source)
    inputs: list[str] = []
    outputs: list[tuple[str, int]] = []
    used: set[str] = set()
    for line in _LINE.finditer(source.text):
        offset = line.start(1)
        source.require_decoded(offset, line[1])
        if pin := _PIN.fullmatch(line[1]):
            if pin[1].upper() == "OUTPUT":
                outputs.append((pin[2], offset))
            else:
                inputs.append(pin[2])
                netlist.define(pin[2], input_gate(pin[2], offset))
        elif gate := _GATE.fullmatch(line[1]):
            kind, table, operands = gate[2].upper(), gate[3], re.findall(_NAME, gate[4] or "")
            if table and kind != "LUT":
                raise source.error(offset, "only a LUT has a table")
            made = (
                _lookup_table(source, table, operands, offset)
                if kind == "LUT"
                else _gate(source, kind, operands, offset)
            )
            netlist.define(gate[1], made)
            used.update(operands)
        else:
            raise source.error(offset, "expected INPUT(NAME), OUTPUT(NAME) or NAME = GATE(NAME, ...)")
    for name in {name for name in used if name.upper() in ("GND", "VDD") and not netlist.has(name)}:
        netlist.define(name, _gate(source, name.upper(), [], 0))
    if not outputs:
        raise source.error(0, "the netlist has no OUTPUT")
    return netlist.problem(inputs, [(name, netlist.formula(name, offset)) for name, offset in outputs])
