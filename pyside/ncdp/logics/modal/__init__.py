"""Normal modal logics, each given by conditions on its frames.

`frames` has the conditions, and `kripke` checks each countermodel. `search` decides a formula on its `gates`, with one
of the `solvers` choosing each world. `proving` turns what it has learned into a proof, for the checker or a person.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING

from ncdp.logics.logic import MOST_NODES_QUICKLY, Ask, Countermodel, Explained, Logic, Searched, Truth
from ncdp.logics.modal.frames import Conditions, is_frame
from ncdp.logics.modal.kripke import find_worlds_where_true, is_well_formed, list_successors
from ncdp_translations.formula import Formula, apply_sign, conjunction, subformulas
from ncdp_translations.language import BOX, DIAMOND, Definitions, Language, expand
from ncdp_translations.spelling import Connective

if TYPE_CHECKING:
    from ncdp.logics.modal.search import ModalSearch
    from ncdp.logics.systems import System
    from ncdp.proofs.checker import Proof
    from ncdp.proofs.writer import Writer

MODAL = Language(
    own=(
        Connective(BOX, 1, ("[]", "◻", r"\Box", r"\square")),
        Connective(DIAMOND, 1, ("<>", "◊", "♢", "⋄", r"\Diamond", r"\diamond", r"\lozenge")),
    )
)


class ModalLogic(Logic):
    """A formula is valid if it is true at each world of each model. `A |- B` says that B is true wherever A is."""

    usual_definitions = f"{Logic.usual_definitions}; <>A = ~[]~A; []A = ~<>~A"
    has_worlds = True
    modalities = BOX, DIAMOND
    racing_engines: tuple[str, ...] = ("flat", "tuned")
    own_engine: str | None = "flat"
    proof_engine: str | None = "flat"

    def __init__(self, name: str, conditions: Conditions, language: Language, definitions: Definitions) -> None:
        self.name, self.conditions, self.language, self.definitions = name, conditions, language, definitions

    @property
    def essence(self) -> Hashable:
        return self.conditions, frozenset(self.definitions.values())

    def assume_everywhere(self, formula: Formula, depth: int) -> Formula:
        """The formula is true here, and at each world that is up to so many steps away."""
        layers = [formula]
        for _ in range(1 if "transitive" in self.conditions else depth):
            layers.append(apply_sign(BOX, (layers[-1],)))
        return conjunction(layers)

    def refutes(self, model: Countermodel, formula: Formula) -> bool:
        if isinstance(model, dict) or not is_well_formed(model):
            return False
        if not is_frame(list_successors(model), self.conditions):
            return False
        plain = expand(formula, self.definitions)
        return not find_worlds_where_true(subformulas(plain), model)[plain] & 1

    def list_systems(self) -> Sequence[System]:
        from ncdp.logics.systems import make_modal_hilbert

        return [make_modal_hilbert(self.conditions)]

    def start_search(self, formula: Formula, ask: Ask | None = None) -> ModalSearch:
        """The search, in which an engine chooses each world if there is one to `ask`."""
        from ncdp.logics.modal.gates import ModalGates
        from ncdp.logics.modal.search import ModalSearch
        from ncdp.logics.modal.solvers import AskedEngine, ClauseSolver

        gates = ModalGates(formula, self.conditions, self.definitions)
        return ModalSearch(gates, AskedEngine(gates, ask) if ask else ClauseSolver(gates))

    def reduce(self, formula: Formula, ask: Ask) -> Truth:
        return self.start_search(formula, ask).decide()

    def search(self, formula: Formula, note: Callable[[str, Formula], None] | None) -> Searched:
        search = self.start_search(formula)
        return Searched(search.decide(note), search.stats)

    def decide(self, formula: Formula) -> Truth:
        return self.search(formula, None).truth

    def is_valid(self, formula: Formula) -> bool:
        return self.start_search(formula).find_world() is None

    def decide_quickly(self, formula: Formula) -> bool | None:
        return self.is_valid(formula) if len(subformulas(formula)) <= MOST_NODES_QUICKLY else None

    def write_proof(self, formula: Formula, writer: Writer) -> bool:
        from ncdp.logics.modal.proving import list_proof_lines

        search = self.start_search(formula)
        if is_valid := search.find_world() is None:
            writer.copy(list_proof_lines(search))
        return is_valid

    def start_checking(self) -> Proof:
        from ncdp.proofs.other_logics import ModalProof

        return ModalProof(self.conditions, self.definitions)

    def explain_model(self, formula: Formula, model: Countermodel) -> Explained:
        from ncdp.logics.modal.explaining import explain_worlds

        assert not isinstance(model, dict)
        return Explained(explain_worlds(self, formula, model))

    def explain_theorem(self, formula: Formula, is_negated: bool) -> Explained:
        from ncdp.logics.modal.explaining import explain_lemmas

        return explain_lemmas(self, formula, is_negated)
