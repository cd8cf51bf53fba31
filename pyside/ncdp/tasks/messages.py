"""What crosses between the caller and an engine's worker: a task one way, and an answer back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from ncdp.basics.errors import Cause
from ncdp.basics.trials import Trial
from ncdp.logics.logic import Logic
from ncdp.tasks.options import Options
from ncdp_translations.clausal.verbatim import PackedClauses
from ncdp_translations.formula import Formula, complement
from ncdp_translations.matrix import Matrix
from ncdp_translations.semantics import Kripke, Valuation

if TYPE_CHECKING:
    from ncdp.proofs.writer import Writer


@dataclass(frozen=True)
class Task:
    """The question whether a formula is valid. `matrix` is the formula's matrix as the user wrote it, if they did.

    `negated` says that the formula denies the user's own, and `declared` has the atoms that their file declares.
    If there is a `proof` to write, the formula has been found valid. If it was given as a `sequent`, that is kept.
    """

    formula: Formula
    options: Options
    matrix: Matrix | None = None
    negated: bool = False
    declared: tuple[str, ...] = ()
    proof: "Writer | None" = None
    trial: Trial = Trial()  # noqa: RUF009 - it is immutable
    sequent: Formula | None = None

    @property
    def logic(self) -> Logic:
        """The logic in which the formula is to be valid."""
        return self.options.logic.logic_of_satisfiability if self.negated else self.options.logic

    @property
    def given(self) -> Formula:
        """The user's own formula."""
        if not self.negated:
            return self.formula
        return complement(self.formula) if self.logic.is_boolean else self.formula.args[0]

    def formula_for(self, logic: Logic) -> Formula:
        """The formula that a prover for this logic gets. Such a prover can also answer a Boolean question."""
        return self.formula if logic == self.logic else logic.embed(self.formula)


class PackedTask(NamedTuple):
    """A task on its way to the worker, whose formula is these clauses or their negation."""

    clauses: PackedClauses
    options: Options
    negated: bool

    def unpack(self) -> Task:
        formula = complement(self.clauses.formula()) if self.negated else self.clauses.formula()
        return Task(formula, self.options, negated=self.negated, declared=self.clauses.names())


@dataclass(frozen=True)
class Answer:
    """A prover's answer to a task. Atoms that the countermodel leaves out are false.

    Work that is not the search, such as counting its steps, goes into `follow_up`, which gives the full answer. It is
    not timed, and has the limits to itself. If it reaches one, this answer stands with its `caveat`, if it has one.
    """

    valid: bool
    countermodel: Valuation | None = None
    stats: dict[str, Any] = field(default_factory=dict)
    unsound_rules: tuple[str, ...] = ()
    kripke: Kripke | None = None
    follow_up: "Callable[[], Answer] | None" = None
    caveat: str | None = None
    is_certified: bool = False


class Timed(NamedTuple):
    """An answer, with what its search took by the clock and on the processor."""

    answer: Answer
    seconds: float
    cpu_seconds: float


class Marks(NamedTuple):
    """What a function's decorator says of its input: the names of all its `connectives`, if it names them."""

    connectives: tuple[str, ...] = ()
    takes_premises: bool = False


class Greeting(NamedTuple):
    """What an engine says once it has started. If its listing is only a part, `laid_over` names what is beneath."""

    warnings: tuple[str, ...]
    laid_over: tuple[str, ...]
    marks: Marks


class Transcript(NamedTuple):
    """What passed between ncdp and a subject under test.

    A prover got a `file` with this `suffix`, and printed the `output`. Its `trial` has the seed and the words
    that its command used. A subject with a contract `returned` something. If a target failed at some `place` instead,
    `returned` is the message, and the output is the traceback.

    A subject with a syntax of its own was `given` these texts: any premises, and then the formula.
    """

    file: str | None = None
    suffix: str = ""
    output: str | None = None
    returned: Any = None
    place: str | None = None
    trial: Trial = Trial()
    given: tuple[str, ...] | None = None


@dataclass(frozen=True)
class ProofOutcome:
    """The outcome of writing or checking a proof. Its `cause` is None for success."""

    cause: Cause | None = None
    reason: str = ""
    solver_steps: int = 0
