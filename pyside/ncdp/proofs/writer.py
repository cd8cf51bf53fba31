"""Writing a proof line by line, and finding the hints for small steps."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import IO

from ncdp.proofs import checker
from ncdp_translations.gates import AND, ATOM, TRUE, Gate, Gates

Hint = int | list[int]
_FORGOTTEN_AT_ONCE = 10_000


class UncertifiedError(Exception):
    """The error for an engine's step that does not map onto the calculus.

    It may still be sound, unless `is_unsound`.
    """

    def __init__(self, reason: str, is_unsound: bool = False) -> None:
        super().__init__(reason)
        self.is_unsound = is_unsound


class Writer(Gates):
    """The writer of a proof.

    Gates are numbered by their lines. `solver_steps` counts the steps that CaDiCaL had to justify.

    A proof that `is_long` may have the further lines of that version.
    """

    def __init__(
        self, stream: IO[str], claim: str, engine: str, logic: str = checker.DEFAULT_LOGIC, is_long: bool = False
    ) -> None:
        super().__init__()
        self._write = stream.write
        self._line = 0
        self._facts: dict[int, checker.Gate | checker.Lemma] = {}
        self.solver_steps, self.is_long = 0, is_long
        version = checker.VERSIONS.get(logic, checker.LAST_VERSION)
        version = max(version, checker.LONG_VERSION) if is_long else version
        header = {"format": checker.FORMAT, "version": version, "claim": claim, "by": engine}
        self.append(json.dumps(header if logic == checker.DEFAULT_LOGIC else header | {"logic": logic}))

    def copy(self, steps: Iterable[Sequence[object]]) -> None:
        """All the lines after the header, for a proof that was put together elsewhere."""
        for step in steps:
            self.append(json.dumps(step, separators=(",", ":")))

    def append(self, text: str) -> int:
        """Write a line, and give its number. `derive` can use such a lemma only once it is told to `remember` it."""
        self._write(text + "\n")
        self._line += 1
        return self._line

    def _step(self, name: str, *items: object) -> int:
        return self.append(f'["{name}",{str(list(items)).replace(" ", "")[1:]}')

    def new_number(self, gate: Gate) -> int:
        if gate.kind == ATOM:
            return self.append(f'["atom",{json.dumps(gate.name)}]')
        return self._step("and", list(gate.operands)) if gate.kind == AND else self._step("iff", *gate.operands)

    def lemma(self, clause: Iterable[int], hints: Iterable[Hint]) -> int:
        literals = list(dict.fromkeys(clause))
        return self.remember(self._step("lemma", literals, list(hints)), literals)

    def remember(self, line: int, literals: Iterable[int]) -> int:
        self._facts[line] = checker.Lemma(literals)
        return line

    def forget(self, lines: Sequence[int]) -> None:
        """Tell the checker that it needs these lemmas no more, if the proof can say that."""
        for start in range(0, len(lines) * self.is_long, _FORGOTTEN_AT_ONCE):
            self._step("forget", list(lines[start : start + _FORGOTTEN_AT_ONCE]))

    def instance(self, lemma: int, literal: int, renaming: dict[int, int]) -> int:
        """Write an instance of the lemma whose one literal is given. The renaming is from literals of atoms."""
        images = {sign * old: sign * new for old, new in renaming.items() for sign in (1, -1)}
        below = self.below(literal)
        for number in below:
            kind, operands, _ = self.gates[number]
            parts = [images[operand] for operand in operands]
            image = images.get(number, number) if kind == ATOM else 0
            image = image or (self.conjunction(parts) if kind == AND else self.equivalence(*parts))
            images[number], images[-number] = image, -image
        atoms = [number for number in below if self.gates[number].kind == ATOM]
        return self.remember(self._step("instance", lemma, atoms, [images[atom] for atom in atoms]), [images[literal]])

    def conclude(self, goal: int, premises: Iterable[int]) -> None:
        lemma = self.derive([goal], premises)
        if lemma is None:
            raise UncertifiedError("the engine's steps do not lead back to the input")
        self._step("qed", lemma)

    def _fact(self, line: int) -> checker.Gate | checker.Lemma:
        if line not in self._facts:
            kind, operands, _ = self.gates[line]
            if kind == AND:
                self._facts[line] = checker.Conjunction(line, frozenset(operands))
            else:
                self._facts[line] = checker.Atom() if kind == ATOM else checker.Biconditional(line, *operands)
        return self._facts[line]

    def derive(self, clause: Sequence[int], premises: Iterable[int], cases: Sequence[int] = ()) -> int | None:
        """A lemma for the clause, by propagation through the premises and by cases on a few literals; or None.

        A premise is a lemma's line, or a literal for its gate's definition. Zeros are ignored.
        """
        lines = list(dict.fromkeys([abs(premise) for premise in premises if premise]))
        while True:
            false = {-TRUE, *clause}
            if (hints := self._propagation(false, lines)) is not None:
                return self.lemma(clause, hints)
            case = next((literal for literal in cases if literal not in false and -literal not in false), None)
            if case is None or (lemma := self.derive([*clause, case], lines, cases)) is None:
                return None
            lines.append(lemma)

    def _propagation(self, false: set[int], lines: list[int]) -> list[int] | None:
        hints: list[int] = []
        if any(-literal in false for literal in false):
            return hints
        facts = [(line, self._fact(line).propagate) for line in lines]
        while True:
            before = len(hints)
            for line, propagate in facts:
                size = len(false)
                if propagate(false):
                    return [*hints, line]
                if len(false) > size:
                    hints.append(line)
            if len(hints) == before:
                return None
            facts.reverse()

    def true_literals(self, values: Mapping[str, bool]) -> list[int]:
        return [self.atom(name) if value else -self.atom(name) for name, value in values.items()]

    def operands_of(self, literals: Iterable[int]) -> list[int]:
        """The operands of these literals that are no atoms."""
        gates = self.gates
        return [part for literal in literals for part in gates[abs(literal)].operands if gates[abs(part)].operands]
