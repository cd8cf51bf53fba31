"""What a logic is.

A new logic must say two things: how a countermodel is checked, and how a formula is decided by asking classical
questions. With those, every engine decides it and every countermodel is checked. All else here has a default.

Each command and each worker imports the logics. So a logic imports its larger parts only when they are needed.
"""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple, Self

from ncdp.basics.errors import Cause, InputError, NoAnswerError
from ncdp.basics.oracle import find_countermodel
from ncdp_translations.formula import Formula, Op, conjunction, disjunction, iff, implies
from ncdp_translations.language import USUAL, Definitions, Language, make_sequent
from ncdp_translations.semantics import Kripke, Valuation

if TYPE_CHECKING:
    from random import Random

    from ncdp.logics.systems import System
    from ncdp.proofs.checker import Proof
    from ncdp.proofs.writer import Writer
    from ncdp.views.prose import Prose

Countermodel = Valuation | Kripke
NO_LOGIC = "none"
"""What a result has for its logic if it comes from a calculus without semantics."""
MOST_NODES_QUICKLY = 60
"""In a logic with worlds, a larger formula may take more than a moment."""


class Truth(NamedTuple):
    """Whether a formula is `valid`; None if that is not known. One that is not may have its countermodel."""

    valid: bool | None
    assignment: Valuation | None = None
    kripke: Kripke | None = None


class Searched(NamedTuple):
    """The outcome of a logic's own procedure, with the counts of its work."""

    truth: Truth
    stats: dict[str, int]


class Question(NamedTuple):
    """One step of a reduction: is this `formula` classically valid?

    A trace shows it under its `name`. It may say how many possible `worlds` the formula speaks of.
    """

    formula: Formula
    name: str = "translation"
    worlds: int | None = None


Ask = Callable[[Question], Truth]
"""An engine at work for a reduction. Some engines say "not valid" without an assignment."""


class TableauRule(NamedTuple):
    """A formula with this `op` has the `sign` exactly if its operands have the signs of one of the `cases`."""

    op: str
    sign: tuple[str, ...]
    cases: Sequence[Sequence[tuple[str, ...]]]


class Explained(NamedTuple):
    """An explanation for a person. It `is_summary` if parts had to be left out."""

    words: Prose
    is_summary: bool = False


class Logic(ABC):
    """A propositional logic."""

    name: str
    """What results store, and what `--logic` takes. For the user's own logic, it is the path of its `file`."""
    file: str | None = None
    language: Language = USUAL
    """The reader takes these connectives, and no others."""
    definitions: Definitions = {}  # noqa: RUF012 - it is never changed
    """The connectives that its file defines by others."""
    usual_definitions = "true = false -> false; ~A = A -> false; A <-> B = (A -> B) & (B -> A); A xor B = ~(A <-> B)"
    """A calculus takes these for the connectives of which it has no rules."""

    has_semantics = True
    has_usual_laws = False
    """Whether truth tables refute and constants simplify, as in all logics from intuitionistic to classical."""
    is_boolean = False
    """Whether its formulas are Boolean functions, so that truth tables, clauses and every engine apply unchanged."""
    has_worlds = False
    """Whether its countermodels are Kripke models."""
    outputs: tuple[str, ...] = ("text", "latex")
    """The forms in which `explain` can write."""
    values: tuple[str, ...] = ()
    """The names of its truth values, if it has its own. An atom that a countermodel leaves out has the first."""
    designated: tuple[str, ...] = ()
    modalities: tuple[str, str] | None = None
    """Its box and its diamond. The one distributes over conjunctions, and the other over disjunctions."""

    usual_engine = "auto"
    racing_engines: tuple[str, ...] = ("cdcl", "tuned", "obdd")
    """The members of `auto`."""
    own_engine: str | None = None
    """The bundled engine that decides it without a reduction, by calling `search`."""
    proof_engine: str | None = None
    """The one engine that writes its proofs, by calling `write_proof`."""

    profile = "logic"
    """The name of its usual kind of cases for `fuzz`."""
    random_connectives: tuple[Op, ...] = ("and", "or", "implies", "iff", "xor")
    """What a random formula of that profile is made of. A connective that is listed twice comes twice as often."""

    @property
    def essence(self) -> Hashable:
        """What makes two logics equal. A copy of a bundled file is that logic."""
        return self.name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Logic) and self.essence == other.essence

    def __hash__(self) -> int:
        return hash(self.essence)

    def __str__(self) -> str:
        return self.name.rpartition("/")[2]

    def with_language(self, language: Language) -> Self:
        """The same logic for a fragment of its language."""
        fragment = copy.copy(self)
        fragment.language = language
        return fragment

    def require_formula(self, formula: Formula, place: str) -> None:
        """Refuse a formula with a connective that this logic lacks."""
        if self.language != USUAL and (fault := self.language.find_fault(formula)):
            raise InputError(f"{place}: {fault}")

    # ---- Questions as formulas ----

    def ask_consequence(self, left: Sequence[Formula], right: Sequence[Formula]) -> Formula:
        """A formula that is valid exactly if the sequent is."""
        if self.language.has_sequents:
            return make_sequent(left, right)
        return implies(conjunction(left), disjunction(right)) if left else disjunction(right)

    def ask_equivalence(self, one: Formula, other: Formula) -> Formula:
        """A formula that is valid exactly if the two can replace each other."""
        return iff(one, other)

    def deny(self, formula: Formula) -> Formula:
        """A formula that is valid exactly if this one is not satisfiable. That is its only operand."""
        return ~formula

    def assume_everywhere(self, formula: Formula, depth: int) -> Formula:
        """What may be assumed if the formula is valid, in an argument about formulas of this depth."""
        return formula

    # ---- Deciding ----

    @abstractmethod
    def refutes(self, model: Countermodel, formula: Formula) -> bool:
        """Whether this is a model of the logic in which the formula fails. Verdicts rest on this check alone."""

    @abstractmethod
    def reduce(self, formula: Formula, ask: Ask) -> Truth:
        """Decide the formula by asking an engine classical questions."""

    def evaluate(self, formula: Formula, model: Countermodel) -> bool | str:
        """The formula's value in a model of the logic. In a Kripke model, that is its truth at world 0."""
        return not self.refutes(model, formula)

    def translate(self, formula: Formula) -> Formula:
        """One classical formula that is valid exactly if this one is. Raises `TooLargeError`."""
        raise InputError(f"the logic {self} is decided by many classical questions, and has no one translation")

    def decide(self, formula: Formula) -> Truth:
        """Decide a small formula in this process, without any limit."""
        return self.reduce(formula, _ask_oracle)

    def search(self, formula: Formula, note: Callable[[str, Formula], None] | None) -> Searched:
        """Decide the formula by the logic's own procedure. `note` gets the name and the subject of each step."""
        raise NotImplementedError

    def is_valid(self, formula: Formula) -> bool:
        """Whether the formula is valid, for a caller that needs no countermodel."""
        return bool(self.decide(formula).valid)

    def decide_quickly(self, formula: Formula) -> bool | None:
        """Whether the formula is valid, or None if that takes more than a moment. The reading gate asks this."""
        return None

    def decide_by_table(self, formula: Formula) -> Truth:
        """What the truth table of a formula with few atoms shows about it in this logic."""
        return Truth(None)

    @property
    def logic_of_satisfiability(self) -> Logic:
        """The logic in which a formula is satisfiable exactly if its negation is not valid."""
        return self

    def embed(self, formula: Formula) -> Formula:
        """A formula that is valid in this logic exactly if the given one is classically valid."""
        raise InputError(f"a prover for the logic {self} cannot answer a classical question")

    # ---- Proofs ----

    def write_proof(self, formula: Formula, writer: Writer) -> bool:
        """Write the proof of a formula after its header, and say whether it is valid."""
        raise NotImplementedError

    def start_checking(self) -> Proof | None:
        """An empty proof with the checker's rules for this logic. None stands for the classical rules."""
        return None

    def accepts_proofs_of(self, other: Logic) -> bool:
        """Whether a proof in the other logic can be checked by the rules of this one."""
        return type(self) is type(other)

    # ---- Explaining and testing ----

    def require_boolean(self, what: str, remedy: str = "") -> None:
        """Refuse something that makes sense only for Boolean functions."""
        if not self.is_boolean:
            refusal = f"{what} is classical, and makes no sense in the logic {self}"
            raise InputError(f"{refusal}: {remedy}" if remedy else refusal)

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

    def list_systems(self) -> Sequence[System]:
        """Systems of rules that are known to be complete for it."""
        return ()

    def list_tableau_rules(self) -> Iterable[TableauRule]:
        raise InputError(f"a tableau is generated only from a matrix, and the logic {self} is none")

    def make_case(self, rng: Random, index: int, most_atoms: int) -> tuple[str, Formula]:
        """A small formula to test a prover on, with the name of its generator."""
        from ncdp.samples.languages import make_case

        return make_case(self.language, self.is_valid, rng, index)


def _ask_oracle(question: Question) -> Truth:
    assignment = find_countermodel(question.formula)
    return Truth(assignment is None, assignment)
