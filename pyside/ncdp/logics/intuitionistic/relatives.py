"""Minimal logic, and two logics between intuitionistic and classical. Each asks intuitionistic questions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from ncdp.logics.intuitionistic import Goal, IntuitionisticLogic
from ncdp.logics.logic import MOST_NODES_QUICKLY, Countermodel, Explained, Logic, Truth
from ncdp_translations.formula import Formula, atom, iff, implies, rebuild, subformulas
from ncdp_translations.language import name_falsum
from ncdp_translations.semantics import Kripke

if TYPE_CHECKING:
    from ncdp.logics.systems import System
    from ncdp.proofs.checker import Proof


class _Relative(IntuitionisticLogic):
    outputs: tuple[str, ...] = ("text", "latex")

    @property
    def valid_in_words(self) -> str:
        return f"valid in {self}"

    def explain_theorem(self, formula: Formula, is_negated: bool) -> Explained:
        from ncdp.logics.intuitionistic.explaining import explain_sequents
        from ncdp.logics.intuitionistic.search import Searches

        theorem = ~formula if is_negated else formula
        return explain_sequents(self.settle(theorem, Searches(None).decide)[0], theorem, self.valid_in_words)


class MinimalLogic(_Relative):
    """Johansson's logic, in which nothing follows from false. So false is read as an atom, which a world may force."""

    name = "minimal"
    has_usual_laws = False

    def settle(self, formula: Formula, decide: Callable[[Goal], Truth]) -> tuple[Goal, Truth]:
        goal = Goal(_with_falsum_as_atom(formula)[formula])
        return goal, decide(goal)

    def refutes(self, model: Countermodel, formula: Formula) -> bool:
        return super().refutes(model, formula if isinstance(model, dict) else _with_falsum_as_atom(formula)[formula])

    @property
    def logic_of_satisfiability(self) -> Logic:
        """Itself, since Glivenko's theorem fails. A formula is satisfiable if a world forces it, and not false."""
        return self

    def embed(self, formula: Formula) -> Formula:
        return Logic.embed(self, formula)

    def list_systems(self) -> Sequence[System]:
        from ncdp.logics.systems import MINIMAL_HILBERT

        return [MINIMAL_HILBERT]

    def start_checking(self) -> Proof:
        from ncdp.proofs.other_logics import MinimalProof

        return MinimalProof()

    def accepts_proofs_of(self, other: Logic) -> bool:
        return other == self

    @property
    def valid_in_words(self) -> str:
        return "valid in minimal logic"

    def explain_model(self, formula: Formula, model: Countermodel) -> Explained:
        from ncdp.logics.intuitionistic.explaining import explain_worlds

        if isinstance(model, dict):
            return super().explain_model(formula, model)
        return Explained(explain_worlds(formula, model, self.valid_in_words, _with_falsum_as_atom(formula)))


def _with_falsum_as_atom(formula: Formula) -> dict[Formula, Formula]:
    """What each subformula becomes."""
    falsum, made = atom(name_falsum(formula)), dict[Formula, Formula]()
    for node in subformulas(formula):
        made[node] = falsum if node.op == "false" else rebuild(node, made)
        if node.op in ("not", "xor"):
            made[node] = implies(made[node].args[0] if node.op == "not" else iff(*made[node].args), falsum)
    return made


class JankovLogic(_Relative):
    """KC, the logic of the frames with one last world. It is enough to assume `~p | ~~p` for each atom."""

    name = "KC"

    def settle(self, formula: Formula, decide: Callable[[Goal], Truth]) -> tuple[Goal, Truth]:
        from ncdp.logics.intuitionistic.frames import join_last_worlds

        goal = Goal(formula, [~atom(name) | ~~atom(name) for name in formula.atoms])
        truth = decide(goal)
        return goal, truth._replace(kripke=truth.kripke and join_last_worlds(truth.kripke))

    def has_frame(self, model: Kripke) -> bool:
        from ncdp.logics.intuitionistic.frames import list_last_worlds

        return len({frozenset(model[number].true) for number in list_last_worlds(model)}) == 1

    def list_systems(self) -> Sequence[System]:
        from ncdp.logics.systems import HILBERT

        return [HILBERT.extend("|- ~A | ~~A", ("and", "or", "not"))]

    def start_checking(self) -> Proof:
        from ncdp.proofs.other_logics import WeakExcludedMiddleProof

        return WeakExcludedMiddleProof()


class DummettLogic(_Relative):
    """LC, the logic of chains. Wherever a countermodel forks, an instance of linearity is assumed that rules this out.

    That is the method of Fiorentini and Ferrari, "SAT-Based Proof Search in Intermediate Propositional Logics".
    """

    name = "LC"

    def settle(self, formula: Formula, decide: Callable[[Goal], Truth]) -> tuple[Goal, Truth]:
        from ncdp.logics.intuitionistic.frames import find_forks, straighten

        goal = Goal(formula)
        while (truth := decide(goal)).kripke:
            forks = [implies(a, b) | implies(b, a) for a, b in find_forks(truth.kripke, formula)]
            if not forks or not set(forks).isdisjoint(goal.axioms):  # or else a wrong model, which its check will show
                return goal, Truth(False, kripke=truth.kripke if forks else straighten(truth.kripke, formula))
            goal = Goal(formula, [*goal.axioms, *forks])
        return goal, truth if truth.valid else Truth(None)  # without its model, a failure may be due to a fork

    def translate(self, formula: Formula) -> Formula:
        return Logic.translate(self, formula)

    def decide_quickly(self, formula: Formula) -> bool | None:
        return self.is_valid(formula) if len(subformulas(formula)) <= MOST_NODES_QUICKLY else None

    def has_frame(self, model: Kripke) -> bool:
        return all(world.parent == number for number, world in enumerate(model[1:]))

    def list_systems(self) -> Sequence[System]:
        from ncdp.logics.systems import HILBERT

        return [HILBERT.extend("|- (A -> B) | (B -> A)", ("and", "or", "not"))]

    def start_checking(self) -> Proof:
        from ncdp.proofs.other_logics import LinearityProof

        return LinearityProof()
