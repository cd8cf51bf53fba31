"""The proof checker: all that must be trusted, beside the reader of the formula.

A proof is a list of lines. A line that defines a *gate* names a formula: an atom, or the conjunction or the
equivalence of earlier literals. A *literal* is a gate's line number or its negative, and 1 is true. A *lemma* is a
disjunction of literals. The invariant is:

    Every lemma, read as a formula, is valid.

There are two ways to get one. `lemma` assumes its literals false and propagates units through the hinted lines, each
once, until one of them is false. `instance` puts literals for the atoms of an earlier lemma. The last line, `qed`,
points to the lemma whose one literal is the input.
"""

import json
from collections.abc import Iterable
from typing import Any

from ncdp_translations.formula import Formula, subformulas

FORMAT, VERSION = "ncdp-proof", 1
TRUE = 1
Literals = frozenset[int]


class NoProofError(Exception):
    """The text is not in this format."""


class WrongProofError(Exception):
    def __init__(self, line: int, reason: str) -> None:
        super().__init__(reason)
        self.line = line


class _Invalid(Exception):
    """The current line is wrong."""


def propagate(clause: Literals, false: set[int]) -> bool:
    """Whether this valid clause is false. If all its literals but one are, that one must be true."""
    rest = clause - false
    if len(rest) == 1:
        false.add(-next(iter(rest)))
    return not rest


class Lemma:
    def __init__(self, literals: Iterable[int]) -> None:
        self.literals = frozenset(literals)

    def propagate(self, false: set[int]) -> bool:
        return propagate(self.literals, false)


class Atom:
    operands: Literals = frozenset()

    def propagate(self, false: set[int]) -> bool:
        return False


class Conjunction:
    """Its clauses are `~gate | operand` for each operand, and `gate | ~operand | ... | ~operand`."""

    def __init__(self, gate: int, operands: Literals) -> None:
        self.gate, self.operands = gate, operands
        self.long_clause = frozenset([gate, *[-operand for operand in operands]])

    def propagate(self, false: set[int]) -> bool:
        if -self.gate in false:
            false |= self.long_clause - {self.gate}
            return not false.isdisjoint(self.operands)
        if not false.isdisjoint(self.operands):
            false.add(self.gate)
            return False
        return propagate(self.long_clause, false)


class Equivalence:
    """Its clauses say that an even number of the gate and its two operands are false."""

    def __init__(self, gate: int, left: int, right: int) -> None:
        self.operands = (left, right)
        self.clauses = [frozenset((a * b * gate, a * left, b * right)) for a in (1, -1) for b in (1, -1)]

    def propagate(self, false: set[int]) -> bool:
        return any(propagate(clause, false) for clause in self.clauses)


Gate = Atom | Conjunction | Equivalence


class _Proof:
    def __init__(self) -> None:
        self.gates: dict[int, Gate] = {TRUE: Conjunction(TRUE, frozenset())}
        self.lemmas: dict[int, Lemma] = {}
        self.atoms: dict[str, int] = {}
        self.conjunctions: dict[Literals, int] = {frozenset(): TRUE}
        self.equivalences: dict[Literals, int] = {}

    def literals(self, items: Iterable[Any]) -> list[int]:
        found = list(items)
        for item in found:
            if type(item) is not int or abs(item) not in self.gates:
                raise _Invalid(f"{str(item)[:20]} is no literal of an earlier gate")
        return found

    def lemma(self, line: Any) -> Lemma:
        if type(line) is not int or line not in self.lemmas:
            raise _Invalid(f"line {str(line)[:20]} is no earlier lemma")
        return self.lemmas[line]

    def add(self, line: int, step: Any) -> None:
        match step:
            case ["and", list(items)]:
                operands = frozenset(self.literals(items))
                self.gates[line], self.conjunctions[operands] = Conjunction(line, operands), line
            case ["lemma", list(items), list(hints)]:
                self.require_conflict({-TRUE, *self.literals(items)}, hints)
                self.lemmas[line] = Lemma(items)
            case ["atom", str(name)] if name not in self.atoms:
                self.gates[line], self.atoms[name] = Atom(), line
            case ["iff", left, right] if min(self.literals((left, right))) > 0:
                self.gates[line], self.equivalences[frozenset((left, right))] = Equivalence(line, left, right), line
            case ["instance", earlier, list(atoms), list(images)] if len(atoms) == len(images):
                substitution = dict(zip(self.literals(atoms), self.literals(images), strict=True))
                self.lemmas[line] = self.instance(self.lemma(earlier), substitution)
            case _:
                raise _Invalid("this is no step of a proof")

    def require_conflict(self, false: set[int], hints: list[Any]) -> None:
        """`false` only ever holds literals that are false whenever the new lemma is."""
        if any(-literal in false for literal in false):
            return
        for hint in hints:
            if type(hint) is list and len(hint) == 2:  # one short clause of a long conjunction
                gate, operand = self.literals(hint)
                if not isinstance(self.gates.get(gate), Conjunction) or operand not in self.gates[gate].operands:
                    raise _Invalid(f"{operand} is no operand of a conjunction {gate}")
                if propagate(frozenset((-gate, operand)), false):
                    return
            elif (self.gates[hint] if type(hint) is int and hint in self.gates else self.lemma(hint)).propagate(false):
                return
        raise _Invalid("the lemma does not follow from its hints")

    def conjunction(self, operands: Iterable[int]) -> int:
        """The literal, or 0 if the proof defines no such gate. Likewise below."""
        return self.conjunctions.get(frozenset(operands), 0)

    def equivalence(self, left: int, right: int) -> int:
        gate = self.equivalences.get(frozenset((abs(left), abs(right))), 0)
        return gate if left * right > 0 else -gate

    def instance(self, lemma: Lemma, substitution: dict[int, int]) -> Lemma:
        if not all(isinstance(self.gates.get(atom), Atom) for atom in substitution):
            raise _Invalid("only atoms can be replaced")
        needed, stack = set(), list(map(abs, lemma.literals))
        while stack:
            if (number := stack.pop()) not in needed:
                needed.add(number)
                stack += map(abs, self.gates[number].operands)
        images: dict[int, int] = {}
        for number in sorted(needed):
            gate = self.gates[number]
            if isinstance(gate, Atom):
                image = substitution.get(number, number)
            else:
                operands = [images[operand] for operand in gate.operands]
                image = self.conjunction(operands) if isinstance(gate, Conjunction) else self.equivalence(*operands)
            if not image:
                raise _Invalid(f"no gate is defined for the instance of gate {number}")
            images[number], images[-number] = image, -image
        return Lemma(images[literal] for literal in lemma.literals)

    def literal_of(self, formula: Formula) -> int:
        found: dict[Formula, int] = {}
        for node in subformulas(formula):
            args = [found[operand] for operand in node.args]
            match node.op:
                case "atom":
                    found[node] = self.atoms.get(node.name, 0)
                case "not":
                    found[node] = -args[0]
                case "and" | "true":
                    found[node] = self.conjunction(args)
                case "or" | "false":
                    found[node] = -self.conjunction([-arg for arg in args])
                case "implies":
                    found[node] = -self.conjunction([args[0], -args[1]])
                case "iff":
                    found[node] = self.equivalence(args[0], args[1])
                case "xor":
                    found[node] = -self.equivalence(args[0], args[1])
        return found[formula]


def _parsed(text: bytes) -> Any:
    try:
        return json.loads(text.decode("utf-8").removeprefix("\ufeff"))
    except (ValueError, RecursionError):
        return None


def check(lines: Iterable[bytes], formula: Formula) -> str:
    """What the proof shows of the formula, "valid" or "unsat". Raises if it shows nothing."""
    rest = iter(lines)
    header = _parsed(next(rest, b""))
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise NoProofError(f"this is no {FORMAT} file")
    if header.get("version") != VERSION:
        raise NoProofError(f"this is version {header.get('version')} of the format, and this ncdp reads {VERSION}")
    if header.get("claim") not in ("valid", "unsat"):
        raise NoProofError('the header must claim "valid" or "unsat"')
    proof, line = _Proof(), 1
    try:
        for line, text in enumerate(rest, 2):
            match step := _parsed(text):
                case ["qed", lemma]:
                    goal = proof.literal_of(formula) * (1 if header["claim"] == "valid" else -1)
                    if not goal or proof.lemma(lemma).literals != {goal}:
                        raise _Invalid("what is proved is not this input")
                    if any(text.strip() for text in rest):
                        raise _Invalid("text follows the last step")
                    return str(header["claim"])
                case _:
                    proof.add(line, step)
        raise _Invalid("the proof ends here, before its conclusion")
    except _Invalid as error:
        raise WrongProofError(line, str(error)) from None
