"""What a logic is.

A new logic must say two things: how a countermodel is checked, and how a formula is decided by asking classical
questions. With those, every engine decides it and every countermodel is checked. All else here has a default.

Each command and each worker imports the logics. So a logic imports its larger parts only when they are needed.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from ncdp.basics.errors import Cause, InputError, NoAnswerError
from ncdp.basics.oracle import find_countermodel
from ncdp_translations.formula import Formula, Op
from ncdp_translations.semantics import Kripke, Model
from ncdp_translations.spelling import Connective

if TYPE_CHECKING:
    from random import Random

    from ncdp.views.prose import Prose

Countermodel = Model | Kripke


class Truth(NamedTuple):
    """Whether a formula is `valid`; None if that is not known. One that is not may have its countermodel."""

    valid: bool | None
    assignment: Model | None = None
    kripke: Kripke | None = None


class Question(NamedTuple):
    """One step of a reduction: is this `formula` classically valid?

    A trace shows it under its `name`. It may say how many possible `worlds` the formula speaks of.
    """

    formula: Formula
    name: str = "translation"
    worlds: int | None = None


Ask = Callable[[Question], Truth]
"""An engine at work for a reduction. Some engines say "not valid" without an assignment."""


class Explained(NamedTuple):
    """An explanation for a person. It `is_summary` if parts had to be left out."""

    words: Prose
    is_summary: bool = False


class Logic(ABC):
    """A propositional logic. Two logics with the same name are equal."""

    name: str
    connectives: tuple[Connective, ...] = ()
    """Those that it has beyond the usual ones. The reader takes their signs only when this logic is chosen."""
    is_boolean = False
    """Whether its formulas are Boolean functions, so that truth tables, clauses and every engine apply unchanged."""
    has_worlds = False
    """Whether its countermodels are Kripke models."""
    outputs: tuple[str, ...] = ("text", "latex")
    """The forms in which `explain` can write."""

    usual_engine = "auto"
    racing_engines: tuple[str, ...] = ("cdcl", "tuned", "obdd")
    """The members of `auto`."""
    own_engine: str | None = None
    """The bundled engine that decides it without a reduction, and writes its proofs."""

    profile: str | None = None
    """The name of its own kind of cases for `fuzz`, if it overrides `make_case`."""
    random_connectives: tuple[Op, ...] = ("and", "or", "implies", "iff", "xor")
    """What a random formula of that profile is made of. A connective that is listed twice comes twice as often."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Logic) and self.name == other.name

    def __hash__(self) -> int:
        return hash(self.name)

    def __str__(self) -> str:
        return self.name

    @abstractmethod
    def refutes(self, model: Countermodel, formula: Formula) -> bool:
        """Whether this is a model of the logic in which the formula fails. Verdicts rest on this check alone."""

    @abstractmethod
    def reduce(self, formula: Formula, ask: Ask) -> Truth:
        """Decide the formula by asking an engine classical questions."""

    def decide(self, formula: Formula) -> Truth:
        """Decide a small formula in this process, without any limit."""
        return self.reduce(formula, _ask_oracle)

    def is_valid(self, formula: Formula) -> bool:
        """Whether the formula is valid, for a caller that needs no countermodel."""
        return bool(self.decide(formula).valid)

    def decide_quickly(self, formula: Formula) -> bool | None:
        """Whether the formula is valid, or None if that takes more than a moment. The reading gate asks this."""
        return None

    def decide_by_table(self, formula: Formula) -> Truth:
        """What the classical truth table of a formula with few atoms shows about it in this logic."""
        return Truth(None)

    @property
    def logic_of_satisfiability(self) -> Logic:
        """The logic in which a formula is satisfiable exactly if its negation is not valid."""
        return self

    def embed(self, formula: Formula) -> Formula:
        """A formula that is valid in this logic exactly if the given one is classically valid."""
        raise InputError(f"a prover for the logic {self} cannot answer a classical question")

    def require_boolean(self, what: str, remedy: str = "") -> None:
        """Refuse something that makes sense only for Boolean functions."""
        if not self.is_boolean:
            raise InputError(f"{what} is classical: {remedy}" if remedy else f"{what} is classical")

    def require_output(self, output: str) -> None:
        """Refuse a form of explanation that this logic lacks. Only Coq's is not open to all."""
        if output not in self.outputs:
            raise InputError("a Coq script without axioms is an intuitionistic proof: give --logic intuitionistic")

    @property
    def valid_in_words(self) -> str:
        return f"valid in {self}"

    def explain_model(self, formula: Formula, model: Countermodel) -> Explained:
        """Say what becomes of the formula in a checked model or countermodel."""
        raise self._refuse_to_explain()

    def explain_theorem(self, formula: Formula, is_negated: bool) -> Explained | None:
        """Prove the formula for a person, or its negation if it `is_negated`. None if there is no short proof."""
        raise self._refuse_to_explain()

    def write_coq_script(self, theorem: Formula) -> str:
        raise self._refuse_to_explain()

    def _refuse_to_explain(self) -> NoAnswerError:
        return NoAnswerError(Cause.GAVE_UP, f"the logic {self} has no such explanation")

    def make_case(self, rng: Random, index: int, most_atoms: int) -> tuple[str, Formula]:
        """A small formula to test a prover on, with the name of its generator."""
        from ncdp.samples import small

        return small.case(rng, index)


def _ask_oracle(question: Question) -> Truth:
    assignment = find_countermodel(question.formula)
    return Truth(assignment is None, assignment)
