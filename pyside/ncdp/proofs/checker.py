"""The proof checker: all that must be trusted, beside the reader of the formula.

A proof is a list of lines. A line that defines a *gate* names a formula: an atom, or the conjunction or the
equivalence of earlier literals. A *literal* is a gate's line number or its negative, and 1 is true. A *lemma* is a
disjunction of literals. The invariant is:

    Every lemma, read as a formula, is valid.

There are two ways to get one. `lemma` assumes its literals false and propagates units through the hinted lines, each
once, until one of them is false. `instance` puts literals for the atoms of an earlier lemma. The last line, `qed`,
points to the lemma whose one literal is the input.

`LongProof` adds what long proofs need: the nodes of decision diagrams, and forgetting. Lines are read one at a time.
`other_logics.py` has what differs in the other logics.
"""

import json
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple, Protocol

import msgspec

from ncdp_translations.formula import Formula, subformulas

FORMAT = "ncdp-proof"
DEFAULT_LOGIC = "classical"
"""That of a proof whose header names none."""
VERSIONS = {"classical": 1, "intuitionistic": 2}
LONG_VERSION, LAST_VERSION = 3, 4
"""Version 2 adds `logic` to the header, 3 the lines of `LongProof`, and 4 all further logics.

An engine writes the first that suits it.
"""
TRUE = 1
Literals = frozenset[int]


class NoProofError(Exception):
    """The error for a text that is not in this format."""


class WrongProofError(Exception):
    def __init__(self, line: int, reason: str) -> None:
        super().__init__(reason)
        self.line = line


class ProvedClaim(NamedTuple):
    """What the header of a proof says: the `verdict` "valid" or "unsat", in this logic."""

    verdict: str
    logic: str
    version: int


class WrongLineError(Exception):
    """The error for a wrong line."""


def propagate(clause: Literals, false: set[int]) -> bool:
    """Whether this valid clause is false. If all its literals but one are, that one must be true."""
    rest = clause - false
    if len(rest) == 1:
        false.add(-next(iter(rest)))
    return not rest


class Lemma(Literals):
    __slots__ = ()
    propagate = propagate


class Atom:
    operands: Literals = frozenset()

    def propagate(self, false: set[int]) -> bool:
        return False


class Conjunction:
    """The gate `and`. Its clauses are `~gate | operand` for each operand, and `gate | ~operand | ... | ~operand`."""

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


class Biconditional:
    """The gate `iff`. Its clauses say that an even number of the gate and its two operands are false."""

    def __init__(self, gate: int, left: int, right: int) -> None:
        self.operands = (left, right)
        self.clauses = [frozenset((a * b * gate, a * left, b * right)) for a in (1, -1) for b in (1, -1)]

    def propagate(self, false: set[int]) -> bool:
        return any(propagate(clause, false) for clause in self.clauses)


class Choice:
    """The gate `if`: its second operand where the first is true, and else the third.

    It has no clauses; only `cases` looks into it.
    """

    __slots__ = ("operands",)

    def __init__(self, operands: Iterable[int]) -> None:
        self.operands = tuple(operands)

    def propagate(self, false: set[int]) -> bool:
        return False


class Gate(Protocol):
    """A named formula. It propagates through the clauses that define it."""

    @property
    def operands(self) -> Collection[int]: ...

    def propagate(self, false: set[int]) -> bool: ...


class Proof:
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
                raise WrongLineError(f"{str(item)[:20]} is no literal of an earlier gate")
        return found

    def lemma(self, line: Any) -> Lemma:
        if type(line) is not int or line not in self.lemmas:
            raise WrongLineError(f"line {str(line)[:20]} is no earlier lemma")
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
                self.gates[line], self.equivalences[frozenset((left, right))] = Biconditional(line, left, right), line
            case ["instance", earlier, list(atoms), list(images)] if len(atoms) == len(images):
                substitution = dict(zip(self.literals(atoms), self.literals(images), strict=True))
                self.lemmas[line] = self.instance(self.lemma(earlier), substitution)
            case _:
                raise WrongLineError("this is no step of a proof")

    def require_conflict(self, false: set[int], hints: list[Any]) -> None:
        """Propagate the hints until one is false.

        `false` only ever holds literals that are false whenever the new lemma is.
        """
        if any(-literal in false for literal in false):
            return
        lemmas = self.lemmas
        for hint in hints:
            if type(hint) is int and hint in lemmas:  # `propagate`, spelled out, since most hints are these
                if not (rest := lemmas[hint] - false):
                    return
                if len(rest) == 1:
                    (literal,) = rest
                    false.add(-literal)
            elif type(hint) is list and len(hint) == 2:  # one short clause of a long conjunction
                number, operand = self.literals(hint)
                if not isinstance(gate := self.gates.get(number), Conjunction) or operand not in gate.operands:
                    raise WrongLineError(f"{operand} is no operand of a conjunction {number}")
                if propagate(frozenset((-gate.gate, operand)), false):
                    return
            elif (self.gates[hint] if type(hint) is int and hint in self.gates else self.lemma(hint)).propagate(false):
                return
        raise WrongLineError("the lemma does not follow from its hints")

    def conjunction(self, operands: Iterable[int]) -> int:
        """The literal, or 0 if the proof defines no such gate. Likewise below."""
        return self.conjunctions.get(frozenset(operands), 0)

    def equivalence(self, left: int, right: int) -> int:
        gate = self.equivalences.get(frozenset((abs(left), abs(right))), 0)
        return gate if left * right > 0 else -gate

    def instance(self, lemma: Lemma, substitution: dict[int, int]) -> Lemma:
        if not all(isinstance(self.gates.get(atom), Atom) for atom in substitution):
            raise WrongLineError("only atoms can be replaced")
        needed, stack = set(), list(map(abs, lemma))
        while stack:
            if (number := stack.pop()) not in needed:
                needed.add(number)
                stack += map(abs, self.gates[number].operands)
        images: dict[int, int] = {}
        for number in sorted(needed):
            gate = self.gates[number]
            if isinstance(gate, Atom):
                image = substitution.get(number, number)
            elif isinstance(gate, Choice):
                raise WrongLineError("there is no instance of a choice")
            else:
                operands = [images[operand] for operand in gate.operands]
                image = self.conjunction(operands) if isinstance(gate, Conjunction) else self.equivalence(*operands)
            if not image:
                raise WrongLineError(f"no gate is defined for the instance of gate {number}")
            images[number], images[-number] = image, -image
        return Lemma(images[literal] for literal in lemma)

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
                case _:
                    found[node] = self.literal_of_own(node.op, args)
        return found[formula]

    def literal_of_own(self, sign: str, operands: list[int]) -> int:
        """The literal for a connective of another logic. No line of this proof speaks of one."""
        return 0

    def shows(self, lemma: Lemma, formula: Formula, verdict: str) -> bool:
        """Whether this lemma says that the formula is "valid", or else that it is "unsat"."""
        return lemma == Lemma([self.literal_of(formula) * (1 if verdict == "valid" else -1)])


class LongProof(Proof):
    def add(self, line: int, step: Any) -> None:
        match step:
            case ["cases", condition, list(items), if_true, if_false]:
                self.require_cases(self.literals((condition, *items)), if_true, if_false)
                self.lemmas[line] = Lemma(items)
            case ["if", condition, if_true, if_false]:
                self.gates[line] = Choice(self.literals((condition, if_true, if_false)))
            case ["forget", list(lines)]:
                for earlier in lines:
                    self.lemma(earlier)
                    del self.lemmas[earlier]
            case _:
                super().add(line, step)

    def require_cases(self, literals: list[int], if_true: Any, if_false: Any) -> None:
        """Check a lemma by cases. The first literal is the condition, and the others are the new lemma.

        What is left of that in each case must contain the case's lemma. Where that is 0, it must be a tautology.
        """
        condition, where_true, where_false = literals[0], {-TRUE}, {-TRUE}
        for literal in literals[1:]:
            gate, high, low = self.gates[abs(literal)], abs(literal), abs(literal)
            if high == condition:
                high, low = TRUE, -TRUE
            elif type(gate) is Choice and gate.operands[0] == condition:
                _, high, low = gate.operands
            where_true.add(high if literal > 0 else -high)
            where_false.add(low if literal > 0 else -low)
        for left, line in ((where_true, if_true), (where_false, if_false)):
            if not (self.lemma(line) <= left if line else TRUE in left or any(-each in left for each in left)):
                raise WrongLineError("the lemma does not follow from its two cases")


def _parse_line(text: bytes) -> Any:
    """The JSON of a line. msgspec is five times as fast, but refuses a byte order mark, and half a surrogate pair."""
    try:
        return (json.loads if b"\\" in text or text[:1] != b"[" else msgspec.json.decode)(text)
    except (ValueError, RecursionError, msgspec.DecodeError):
        return None


def read_claim(first_line: bytes) -> ProvedClaim:
    """What the header of a proof claims."""
    header = _parse_line(first_line)
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise NoProofError(f"this is no {FORMAT} file")
    if (version := header.get("version", 0)) not in range(1, LAST_VERSION + 1):
        raise NoProofError(f"this is version {version} of the format, and this ncdp reads 1 to {LAST_VERSION}")
    verdict, logic = header.get("claim"), header.get("logic") if version in (2, LAST_VERSION) else DEFAULT_LOGIC
    if verdict not in ("valid", "unsat") or not isinstance(logic, str) or (version == 2 and logic not in VERSIONS):
        raise NoProofError('the header must claim "valid" or "unsat", and in versions 2 and 4 name its logic')
    return ProvedClaim(verdict, logic, version)


def check(lines: Iterable[bytes], formula: Formula, proof: Proof | None = None) -> ProvedClaim:
    """Check the lines of a proof, and raise unless they show its claim.

    The `proof` is an empty one of the logic in which they are to hold. Without one, they must be classical.
    """
    rest = iter(lines)
    claim, line = read_claim(next(rest, b"")), 1
    proof = proof or (LongProof() if claim.version == LONG_VERSION else Proof())
    try:
        for line, text in enumerate(rest, 2):
            match step := _parse_line(text):
                case ["qed", lemma]:
                    if not proof.shows(proof.lemma(lemma), formula, claim.verdict):
                        raise WrongLineError("what is proved is not this input")
                    if any(text.strip() for text in rest):
                        raise WrongLineError("text follows the last step")
                    return claim
                case _:
                    proof.add(line, step)
        raise WrongLineError("the proof ends here, before its conclusion")
    except WrongLineError as error:
        raise WrongProofError(line, str(error)) from None
