"""What the circuit formats share: gates in any order become shared formulas."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ncdp.formats.problem import Problem, change_problem
from ncdp.formats.source import Source, describe
from ncdp_translations.formula import Formula, atom, disjunction


class NetlistGate(NamedTuple):
    offset: int
    operands: Sequence[str]
    build: Callable[[list[Formula]], Formula]


def input_gate(name: str, offset: int) -> NetlistGate:
    return NetlistGate(offset, (), lambda parts: atom(name))


class Netlist:
    """The signals of a circuit, by name. Each is defined once, and none depends on itself."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._gates: dict[str, NetlistGate] = {}
        self._formulas: dict[str, Formula] = {}

    def define(self, name: str, gate: NetlistGate) -> None:
        if self._gates.setdefault(name, gate) is not gate:
            first = self.source.line_of(self._gates[name].offset)
            raise self.source.error(gate.offset, f"{describe(name)} is defined already, on line {first}")

    def has(self, name: str) -> bool:
        return name in self._gates

    def formula(self, name: str, offset: int) -> Formula:
        """The formula of a signal, which is used at this `offset`."""
        formulas, opened, stack = self._formulas, set(), [(name, offset)]
        while stack:
            signal, used_at = stack.pop()
            if signal in formulas:
                continue
            if signal not in self._gates:
                raise self.source.error(used_at, f"{describe(signal)} is never defined")
            gate = self._gates[signal]
            if waiting := [(operand, gate.offset) for operand in gate.operands if operand not in formulas]:
                if signal in opened:
                    raise self.source.error(gate.offset, f"the circuit is cyclic: {describe(signal)} depends on itself")
                opened.add(signal)
                stack += [(signal, used_at), *waiting]
            else:
                formulas[signal] = gate.build([formulas[operand] for operand in gate.operands])
        return formulas[name]

    def problem(self, inputs: Sequence[str], outputs: Sequence[tuple[str, Formula]]) -> Problem:
        """Can some output be true? Gates that no output uses must be sound too."""
        for name, gate in self._gates.items():
            self.formula(name, gate.offset)
        formula = disjunction(output for _, output in outputs)
        return change_problem(Problem(formula, "sat"), declared=tuple(inputs), outputs=tuple(outputs))
