"""ISCAS netlists: `INPUT(a)`, `OUTPUT(z)` and `z = NAND(a, b)`."""

import re
from collections.abc import Callable
from functools import reduce

from ncdp.formats.circuits import Gate, Netlist
from ncdp.formats.problem import Problem
from ncdp.formats.source import Source, describe
from ncdp_translations.formula import FALSE, TRUE, Formula, atom, conjunction, disjunction, xor

_NAME = r"[^\s(),=#]++"
_LINE = re.compile(r"^[^\S\n]*([^\s#][^#\n]*)", re.MULTILINE)
_PIN = re.compile(rf"(INPUT|OUTPUT)\s*+\(\s*+({_NAME})\s*+\)\s*+", re.IGNORECASE)
_GATE = re.compile(rf"({_NAME})\s*+=\s*+(\w+)\s*+(?:\(\s*+((?:{_NAME}\s*+,\s*+)*+{_NAME})?\s*+\)\s*+)?")
_START = re.compile(rf"(?:\s+|#.*)*+(?:(?:INPUT|OUTPUT)\s*+\(|{_NAME}\s*+=\s*+\w+\s*+\()", re.IGNORECASE)
_Build = Callable[[list[Formula]], Formula]
_MANY: dict[str, _Build] = {
    "AND": conjunction,
    "OR": disjunction,
    "NAND": lambda parts: ~conjunction(parts),
    "NOR": lambda parts: ~disjunction(parts),
    "XOR": lambda parts: reduce(xor, parts),
    **dict.fromkeys(("XNOR", "NXOR"), lambda parts: ~reduce(xor, parts)),
}
_FIXED: dict[str, tuple[int, _Build]] = {
    **dict.fromkeys(("NOT", "INV"), (1, lambda parts: ~parts[0])),
    **dict.fromkeys(("BUF", "BUFF", "BUFFER"), (1, conjunction)),
    "GND": (0, lambda parts: FALSE),
    "VDD": (0, lambda parts: TRUE),
}


def looks_like_bench(text: str) -> bool:
    return bool(_START.match(text))


def _input(name: str, offset: int) -> Gate:
    return Gate(offset, (), lambda parts: atom(name))


def _gate(source: Source, kind: str, operands: list[str], offset: int) -> Gate:
    if kind in ("DFF", "LATCH"):
        raise source.error(offset, f"{kind} is a latch, which is outside propositional logic")
    if kind not in _MANY and kind not in _FIXED:
        raise source.error(offset, f"there is no gate {describe(kind)}; they are {', '.join([*_MANY, *_FIXED])}")
    count, build = _FIXED.get(kind) or (len(operands) or 2, _MANY[kind])
    if count != len(operands):
        raise source.error(offset, f"{kind} cannot have {len(operands)} inputs")
    return Gate(offset, operands, build)


def read_bench(source: Source) -> Problem:
    netlist = Netlist(source)
    inputs: list[str] = []
    outputs: list[tuple[str, int]] = []
    for line in _LINE.finditer(source.text):
        offset = line.start(1)
        source.require_decoded(offset, line[1])
        if pin := _PIN.fullmatch(line[1]):
            if pin[1].upper() == "OUTPUT":
                outputs.append((pin[2], offset))
            else:
                inputs.append(pin[2])
                netlist.define(pin[2], _input(pin[2], offset))
        elif gate := _GATE.fullmatch(line[1]):
            netlist.define(gate[1], _gate(source, gate[2].upper(), re.findall(_NAME, gate[3] or ""), offset))
        else:
            raise source.error(offset, "expected INPUT(NAME), OUTPUT(NAME) or NAME = GATE(NAME, ...)")
    if not outputs:
        raise source.error(0, "the netlist has no OUTPUT")
    return netlist.problem(inputs, [(name, netlist.formula(name, offset)) for name, offset in outputs])
