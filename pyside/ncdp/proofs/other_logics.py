"""The checker's rules for the logics that are not classical. Like `checker.py`, this trusts no prover."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from itertools import product
from typing import Any

from ncdp.proofs.checker import TRUE, Atom, Conjunction, Lemma, Literals, LongProof, Proof, WrongLineError, propagate
from ncdp_translations.formula import Formula, atom, conjunction, disjunction, subformulas
from ncdp_translations.language import (
    BOX,
    DIAMOND,
    SAME_VALUE,
    Definitions,
    expand,
    is_sequent,
    name_falsum,
    nest_in_pairs,
    sides_of,
)


class Implication:
    """The gate `implies`. Its clauses are the sequents `gate, premise |- conclusion` and `conclusion |- gate`."""

    def __init__(self, gate: int, premise: int, conclusion: int) -> None:
        self.operands = (premise, conclusion)
        self.clauses = [frozenset((-gate, -premise, conclusion)), frozenset((-conclusion, gate))]

    def propagate(self, false: set[int]) -> bool:
        return any(propagate(clause, false) for clause in self.clauses)


class IntuitionisticProof(Proof):
    """A proof in which a lemma is a valid sequent: its negative literals imply the disjunction of its positive ones.

    Operands have no signs, and `or` and `implies` are gates. There is no `iff` and no `instance`.
    Propagation is sound for sequents, since it is a chain of cuts. The one further rule is `intro`.
    """

    def __init__(self) -> None:
        super().__init__()
        self.disjunctions: dict[Literals, int] = {}
        self.implications: dict[tuple[int, int], int] = {}

    def require_unsigned(self, items: Iterable[Any]) -> list[int]:
        found = self.literals(items)
        if any(item < 0 for item in found):
            raise WrongLineError("in an intuitionistic proof, an operand has no sign")
        return found

    def add(self, line: int, step: Any) -> None:
        match step:
            case ["and", list(items)]:
                super().add(line, ["and", self.require_unsigned(items)])
            case ["or", list(items)]:  # its clauses are those of a conjunction with every sign reversed
                self.disjunctions[frozenset(self.require_unsigned(items))] = line
                self.gates[line] = Conjunction(-line, frozenset(-item for item in items))
            case ["implies", premise, conclusion]:
                self.require_unsigned((premise, conclusion))
                self.gates[line], self.implications[premise, conclusion] = Implication(line, premise, conclusion), line
            case ["intro", gate, earlier]:
                self.lemmas[line] = self.introduce(self.require_unsigned([gate])[0], self.lemma(earlier))
            case ["atom" | "lemma", *_]:
                super().add(line, step)
            case _:
                raise WrongLineError("this is no step of an intuitionistic proof")

    def introduce(self, gate: int, lemma: Lemma) -> Lemma:
        """Infer `A |- a => b` from `A, a |- b`, which has nothing beside b on the right."""
        if not isinstance(self.gates[gate], Implication):
            raise WrongLineError(f"gate {gate} is no implication")
        premise, conclusion = self.gates[gate].operands
        rest = lemma - {-premise, conclusion}
        if any(literal > 0 for literal in rest):
            raise WrongLineError("an implication needs a lemma with no positive literal but its conclusion")
        return Lemma([*rest, gate])

    def shows(self, lemma: Lemma, formula: Formula, verdict: str) -> bool:
        """The last lemma may assume instances of the logic's further axiom."""
        rest = lemma - {-axiom for axiom in self.list_axioms()}
        return rest == {self.literal_of(formula if verdict == "valid" else ~formula)}

    def list_axioms(self) -> Iterable[int]:
        return ()

    def literal_of_false(self, formula: Formula) -> int:
        return self.disjunctions.get(frozenset(), 0)

    def literal_of(self, formula: Formula) -> int:
        false = self.literal_of_false(formula)

        def implication(premise: int, conclusion: int) -> int:
            return self.implications.get((premise, conclusion), 0)

        found: dict[Formula, int] = {}
        for node in subformulas(formula):
            args = [found[operand] for operand in node.args]
            match node.op:
                case "atom":
                    found[node] = self.atoms.get(node.name, 0)
                case "not":
                    found[node] = implication(args[0], false)
                case "and" | "true":
                    found[node] = self.conjunction(args)
                case "or" | "false":
                    found[node] = self.disjunctions.get(frozenset(args), 0) if args else false
                case "implies":
                    found[node] = implication(args[0], args[1])
                case "iff" | "xor":
                    both = self.conjunction([implication(args[0], args[1]), implication(args[1], args[0])])
                    found[node] = both if node.op == "iff" else implication(both, false)
                case _:
                    found[node] = 0
        return found[formula]


class MinimalProof(IntuitionisticProof):
    """A proof in which the input's false is an atom like any other."""

    def literal_of_false(self, formula: Formula) -> int:
        return self.atoms.get(name_falsum(formula), 0)


class WeakExcludedMiddleProof(IntuitionisticProof):
    """A proof that may assume `~A | ~~A`."""

    def list_axioms(self) -> Iterator[int]:
        false = self.disjunctions.get(frozenset())
        for (_, conclusion), negation in self.implications.items():
            if conclusion == false and (twice := self.implications.get((negation, conclusion))):
                yield self.disjunctions.get(frozenset((negation, twice)), 0)


class LinearityProof(IntuitionisticProof):
    """A proof that may assume `(A => B) | (B => A)`."""

    def list_axioms(self) -> Iterator[int]:
        for (premise, conclusion), forth in self.implications.items():
            if back := self.implications.get((conclusion, premise)):
                yield self.disjunctions.get(frozenset((forth, back)), 0)


class Box:
    """The gate `box`. It has a `clause` only where a world sees itself: then it implies its operand."""

    def __init__(self, operand: int, clause: Literals | None) -> None:
        self.operands, self.clause = (operand,), clause

    def propagate(self, false: set[int]) -> bool:
        return self.clause is not None and propagate(self.clause, false)


class ModalProof(Proof):
    """A proof whose lemmas hold at every world of every frame with these `conditions`. It has no `instance`.

    The one further rule is `successor`. The gate `seen` is true where some world sees this one. A euclidean frame is
    reflexive and transitive from there on.
    """

    def __init__(self, conditions: Set[str], definitions: Definitions) -> None:
        super().__init__()
        self.conditions, self.definitions = conditions, definitions
        self.boxes: dict[int, int] = {}
        self.seen = 0

    def add(self, line: int, step: Any) -> None:
        match step:
            case ["box", operand]:
                self.literals([operand])
                self.gates[line], self.boxes[operand] = Box(operand, self.find_reflexive_clause(line, operand)), line
            case ["seen"] if not self.seen:
                self.gates[line], self.seen = Atom(), line
            case ["successor", list(items), earlier]:
                self.require_impossible_successor({-item for item in self.literals(items)}, self.lemma(earlier))
                self.lemmas[line] = Lemma(items)
            case ["atom" | "and" | "iff" | "lemma", *_]:
                super().add(line, step)
            case _:
                raise WrongLineError("this is no step of a modal proof")

    def find_reflexive_clause(self, box: int, operand: int) -> Literals | None:
        if "reflexive" in self.conditions:
            return frozenset((-box, operand))
        return frozenset((-self.seen, -box, operand)) if self.seen and "euclidean" in self.conditions else None

    def require_impossible_successor(self, true: set[int], lemma: Lemma) -> None:
        """Check that a world with these true literals would see one at which the lemma is false."""
        conditions = self.conditions
        is_transitive = "transitive" in conditions or ("euclidean" in conditions and self.seen in true)
        at_each, at_some = {TRUE, self.seen}, [set[int]()] if "serial" in conditions else []
        for literal in true:
            gate = self.gates[abs(literal)]
            if isinstance(gate, Box) and literal > 0:
                at_each.update(gate.operands, [literal] if is_transitive else [])
            elif isinstance(gate, Box):
                at_each.update([literal] if "euclidean" in conditions else [])
                last = [-literal] if "well-founded" in conditions else []  # Löb: take a last world that refutes it
                at_some.append({-gate.operands[0], *last})
            if "symmetric" in conditions and -literal in self.boxes:
                at_each.add(-self.boxes[-literal])
        wanted = {-literal for literal in lemma} - at_each
        if not any(wanted <= found for found in at_some):
            raise WrongLineError("on these frames, the literals do not call for a world that refutes the lemma")

    def literal_of(self, formula: Formula) -> int:
        return super().literal_of(expand(formula, self.definitions))

    def literal_of_own(self, sign: str, operands: list[int]) -> int:
        if sign == DIAMOND:
            return -self.boxes.get(-operands[0], 0)
        return self.boxes.get(operands[0], 0) if sign == BOX else 0


class MatrixProof(LongProof):
    """A classical proof that the input is designated, in the matrix with these `values` and `tables`.

    A table lists the numbers of its values, with the last operand changing fastest. There is no further rule.
    """

    def __init__(self, values: Sequence[str], designated: Set[int], tables: Mapping[str, Sequence[int]]) -> None:
        super().__init__()
        self.values, self.designated, self.tables = values, designated, tables

    def literal_of(self, formula: Formula) -> int:
        return super().literal_of(self.translate(formula))

    def translate(self, formula: Formula) -> Formula:
        """The classical formula that says so. Each subformula gets one formula for each value."""
        has_value: dict[Formula, list[Formula]] = {}
        is_designated: dict[Formula, Formula] = {}
        for node in subformulas(nest_in_pairs(formula)):
            if is_sequent(node):
                left, right = ([is_designated[each] for each in side] for side in sides_of(node))
                is_designated[node] = disjunction([*(~each for each in left), *right])
            elif node.op == SAME_VALUE:
                pairs = zip(*(has_value[each] for each in node.args), strict=True)
                is_designated[node] = disjunction(one & other for one, other in pairs)
            else:
                has_value[node] = self.split_by_value(node, [has_value[each] for each in node.args])
                is_designated[node] = disjunction(has_value[node][value] for value in sorted(self.designated))
        return is_designated[node]

    def split_by_value(self, node: Formula, operands: list[list[Formula]]) -> list[Formula]:
        """An atom has the first value whose classical atom is true, or else the last."""
        if node.name:
            marks = [atom(f"{node.name}={value}") for value in self.values[:-1]]
            return [conjunction([*(~mark for mark in marks[:n]), *marks[n : n + 1]]) for n in range(len(self.values))]
        cases: list[list[Formula]] = [[] for _ in self.values]
        for row, value in zip(product(*operands), self.tables[node.op], strict=True):
            cases[value].append(conjunction(row))
        return list(map(disjunction, cases))
