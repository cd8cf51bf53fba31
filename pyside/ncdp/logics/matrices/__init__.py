"""Many-valued logics, each given by a finite matrix.

`matrix` has the tables, and checks each countermodel. `translation` gives any classical engine one formula, and
`tables` computes in the matrix itself. `signs` has the sets of values that the translation and a tableau go by.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from itertools import product
from typing import TYPE_CHECKING

from ncdp.basics.oracle import is_tautology_quickly
from ncdp.logics.logic import Ask, Countermodel, Explained, Logic, Question, Searched, TableauRule, Truth
from ncdp.logics.matrices.matrix import Matrix
from ncdp.logics.matrices.signs import signs_of
from ncdp.logics.matrices.tables import count_rows, search_table
from ncdp.logics.matrices.translation import read_valuation, translate
from ncdp_translations.formula import Formula, apply_sign, subformulas
from ncdp_translations.language import SAME_VALUE, Definitions, Language, make_sequent

if TYPE_CHECKING:
    from ncdp.proofs.other_logics import MatrixProof
    from ncdp.proofs.writer import Writer

_FEW_ROWS, _MOST_NODES_QUICKLY = 2**16, 2_000


class MatrixLogic(Logic):
    """A sequent is valid if each valuation that designates all its premises designates one of its conclusions."""

    usual_definitions = ""
    own_engine: str | None = "table"
    proof_engine: str | None = "cdcl"

    def __init__(self, name: str, matrix: Matrix, language: Language, definitions: Definitions) -> None:
        self.name, self.matrix, self.language, self.definitions = name, matrix, language, definitions
        self.values, self.designated = matrix.values, tuple(matrix.values[value] for value in sorted(matrix.designated))

    @property
    def essence(self) -> Hashable:
        return self.matrix

    def list_tableau_rules(self) -> Iterator[TableauRule]:
        signs, named = signs_of(self.matrix), self.values.__getitem__
        for op, sign in product(self.matrix.tables, signs.needed):
            cases = [[tuple(map(named, sorted(part))) for part in case] for case in signs.list_cases(op, sign)]
            yield TableauRule(op, tuple(map(named, sorted(sign))), cases)

    def ask_equivalence(self, one: Formula, other: Formula) -> Formula:
        """The two must have the same value. It is not enough that each follows from the other."""
        return apply_sign(SAME_VALUE, (one, other))

    def deny(self, formula: Formula) -> Formula:
        """A formula is satisfiable if some valuation designates it."""
        return make_sequent([formula], [])

    def refutes(self, model: Countermodel, formula: Formula) -> bool:
        if not isinstance(model, dict) or any(model.get(name) not in self.matrix.values for name in formula.atoms):
            return False
        return self.matrix.evaluate(formula, model)[formula] not in self.matrix.designated

    def evaluate(self, formula: Formula, model: Countermodel) -> str:
        assert isinstance(model, dict)
        return self.values[self.matrix.evaluate(formula, model)[formula]]

    def translate(self, formula: Formula) -> Formula:
        return translate(self.matrix, formula)

    def reduce(self, formula: Formula, ask: Ask) -> Truth:
        truth = ask(Question(self.translate(formula)))
        if truth.assignment is None:
            return truth
        return Truth(False, read_valuation(self.matrix, formula, truth.assignment))

    def search(self, formula: Formula, note: Callable[[str, Formula], None] | None) -> Searched:
        return search_table(self.matrix, formula)

    def decide(self, formula: Formula) -> Truth:
        truth = self.decide_by_table(formula)
        return super().decide(formula) if truth.valid is None else truth

    def decide_by_table(self, formula: Formula) -> Truth:
        return self.search(formula, None).truth if count_rows(self.matrix, formula) <= _FEW_ROWS else Truth(None)

    def decide_quickly(self, formula: Formula) -> bool | None:
        order = subformulas(formula)
        if len(order) > _MOST_NODES_QUICKLY or not all(map(self.matrix.has_meaning, order)):
            return None
        return is_tautology_quickly(self.translate(formula))

    def write_proof(self, formula: Formula, writer: Writer) -> bool:
        """Prove the checker's own translation. So a proof does not rest on the one that the engines get."""
        from ncdp.proofs.cadical import prove_formula

        return prove_formula(writer, self.start_checking().translate(formula))

    def start_checking(self) -> MatrixProof:
        from ncdp.proofs.other_logics import MatrixProof

        return MatrixProof(self.matrix.values, self.matrix.designated, self.matrix.tables)

    def explain_model(self, formula: Formula, model: Countermodel) -> Explained:
        from ncdp.logics.matrices.explaining import explain_values

        assert isinstance(model, dict)
        return Explained(explain_values(self.matrix, formula, model, self.valid_in_words))

    def explain_theorem(self, formula: Formula, is_negated: bool) -> Explained:
        from ncdp.logics.matrices.explaining import explain_cases

        return explain_cases(self.matrix, formula, is_negated, self.valid_in_words)
