"""Who chooses each world for the modal search: a SAT solver on the gates' clauses, or any classical engine."""

from collections.abc import Sequence
from typing import Protocol

from ncdp.basics.errors import Cause, NoAnswerError
from ncdp.basics.oracle import solver_with
from ncdp.logics.logic import Ask, Question
from ncdp.logics.modal.gates import REFLEXIVE, ModalGates
from ncdp_translations.formula import Formula, atom, complement, conjunction, disjunction, iff, make, subformulas
from ncdp_translations.gates import AND, ATOM, IFF
from ncdp_translations.names import helper_prefix
from ncdp_translations.nnf import pure_literals, push_negations
from ncdp_translations.semantics import extend_rows

_SOLVER = "glucose42"
"""Many small questions under assumptions cost it far less than they cost CaDiCaL."""


class WorldSolver(Protocol):
    def add_clause(self, clause: Sequence[int]) -> None: ...

    def solve(self, assumed: Sequence[int]) -> set[int] | list[int]:
        """The true literals of a model, as a set. If there is none, a list of assumptions that already rule it out."""


class ClauseSolver:
    def __init__(self, gates: ModalGates) -> None:
        last = len(gates.gates)
        self._solver = solver_with([[last, -last]], name=_SOLVER)  # so that each model has every gate
        self.add_clause = self._solver.add_clause
        for clause in gates.list_clauses():
            self.add_clause(clause.literals)

    def solve(self, assumed: Sequence[int]) -> set[int] | list[int]:
        return set(self._solver.get_model()) if self._solver.solve(assumed) else list(self._solver.get_core() or ())


class AskedEngine:
    """Asks an engine about formulas without clause form, in which each box is an atom."""

    def __init__(self, gates: ModalGates, ask: Ask) -> None:
        self._ask, self._lemmas = ask, list[Formula]()
        self._formulas: dict[int, Formula] = {}
        prefix, needed = helper_prefix("box", gates.formula.atoms), gates.find_needed_literals()
        for number, (kind, operands, name) in gates.gates.items():
            parts = [self._formulas[operand] for operand in operands]
            if kind == AND:
                true, false = conjunction(parts), disjunction(self._formulas[-operand] for operand in operands)
            else:
                true = iff(*parts) if kind == IFF else atom(name if kind == ATOM else f"{prefix}{number}")
                is_in_place = number in gates.operands and "reflexive" in gates.conditions and -number not in needed
                true = true & parts[0] if is_in_place else true  # that keeps more of the formula's shape
                false = complement(true)
            self._formulas[number], self._formulas[-number] = true, false
        self._order = subformulas(make("and", tuple(self._formulas.values())))
        for clause in gates.list_clauses():
            if clause.rule == REFLEXIVE and self._formulas[-clause.literals[0]].name:
                self.add_clause(clause.literals)

    def add_clause(self, clause: Sequence[int]) -> None:
        self._lemmas.append(conjunction(self._formulas[-literal] for literal in clause))

    def solve(self, assumed: Sequence[int]) -> set[int] | list[int]:
        """An engine gives no core, so each assumption is left out in turn."""
        if (model := self._find_model(assumed)) is not None:
            return model
        core = list(assumed)
        for literal in assumed[1:]:
            others = [other for other in core if other != literal]
            core = others if self._find_model(others) is None else core
        return core

    def _find_model(self, assumed: Sequence[int]) -> set[int] | None:
        """The question is whether some lemma or some assumption is false.

        Many boxes are pure in it. They are fixed first, since they would hide the shape of the rest from the engine.
        """
        question = disjunction([*self._lemmas, *(self._formulas[-literal] for literal in assumed)])
        pure = pure_literals(question)
        truth = self._ask(Question(push_negations(question, pure) if pure else question, "world"))
        if truth.valid:
            return None
        if truth.assignment is None:
            raise NoAnswerError(Cause.GAVE_UP, "it shows no assignment, and a modal logic needs one for each world")
        value, columns = dict[Formula, int](), {node.name: 0 for node in self._order} | truth.assignment | pure
        extend_rows(value, [*self._order, *subformulas(question)], columns, 1)
        if value[question]:
            raise NoAnswerError(Cause.BAD_MODEL, "its assignment for a world does not falsify the question")
        return {literal for literal, formula in self._formulas.items() if value[formula]}
