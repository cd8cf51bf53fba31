"""What a prover is.

A `Procedure` declares its settings and what it can do. Its `start` runs once, in a worker that may be killed at any
time, and gives the function that answers each `Task`. That decides validity: satisfiability is asked as validity of
the negation. A module that declares a procedure is imported by every command, so it imports what is heavy late.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ncdp import steps
from ncdp.engines.settings import Setting
from ncdp.errors import NoAnswerError
from ncdp.limits import Deadline, Limits
from ncdp.steps import Event
from ncdp_translations.clausal.packed import PackedClauses
from ncdp_translations.formula import Formula, complement
from ncdp_translations.intuitionistic.kripke import Kripke
from ncdp_translations.matrix import Matrix
from ncdp_translations.semantics import Model

if TYPE_CHECKING:
    from ncdp.oracle import Blame
    from ncdp.proofs.writer import Writer

DEFAULT_TIMEOUT = 60.0
DEFAULT_MEMORY = 2048
LOGICS = ("classical", "intuitionistic")
_MAX_MEGABYTES = 2**24
"""Stands for no limit, where a whole number is needed."""


@dataclass(frozen=True)
class Options:
    """What is asked of every engine in a run; docs/commands.md describes them.

    A run that `is_judged` tests each verdict by other means, so the engine need not check itself. One that
    `is_racing` is for the verdict alone, so the engine need not count anything.
    """

    timeout: float = DEFAULT_TIMEOUT
    memory: float = DEFAULT_MEMORY
    stats: bool = False
    trace: bool = False
    check_steps: bool = False
    logic: str = LOGICS[0]
    proof: str | None = None
    certify: bool = False
    strict: bool = False
    is_judged: bool = False
    is_racing: bool = False
    deadline: Deadline | None = field(default=None, compare=False)

    @property
    def limits(self) -> Limits:
        return Limits(self.timeout, self.memory, self.deadline)

    def from_now(self) -> "Options":
        """For a question whose stages share the time limit."""
        return replace(self, deadline=Deadline(self.timeout))

    @property
    def memory_bytes(self) -> int:
        return int(min(self.memory, _MAX_MEGABYTES) * 2**20)


@dataclass(frozen=True)
class Task:
    """`matrix` is the formula's matrix as the user wrote it, if they did.

    `negated` says that the user's formula is the negation, and `declared` has the atoms that their file declares.
    If there is a `proof` to write, the formula has been found valid; `companions` are the files to write beside it.
    """

    formula: Formula
    options: Options
    matrix: Matrix | None = None
    negated: bool = False
    declared: tuple[str, ...] = ()
    proof: "Writer | None" = None
    companions: tuple[Path, ...] = ()

    @property
    def logic(self) -> str:
        """The two logics agree on satisfiability."""
        return LOGICS[0] if self.negated else self.options.logic


class PackedTask(NamedTuple):
    """A task on its way to the worker, whose formula is these clauses or their negation."""

    clauses: PackedClauses
    options: Options
    negated: bool

    def unpacked(self) -> Task:
        formula = complement(self.clauses.formula()) if self.negated else self.clauses.formula()
        return Task(formula, self.options, negated=self.negated, declared=self.clauses.names())


@dataclass(frozen=True)
class Answer:
    """Atoms that the countermodel leaves out are false.

    Work that is not the search, such as counting its steps, goes into `follow_up`, which gives the full answer. It is
    not timed, and has the limits to itself. If it reaches one, this answer stands with its `caveat`, if it has one.
    """

    valid: bool
    countermodel: Model | None = None
    stats: dict[str, Any] = field(default_factory=dict)
    unsound_rules: tuple[str, ...] = ()
    kripke: Kripke | None = None
    follow_up: "Callable[[], Answer] | None" = None
    caveat: str | None = None


class Transcript(NamedTuple):
    """What passed between ncdp and a subject under test.

    A prover got a `file` with this `suffix`, and printed the `output`. A target of this `kind` `returned` something. If
    it failed at some `place` instead, `returned` is the message, and the output is the traceback.
    """

    file: str | None = None
    suffix: str = ""
    output: str | None = None
    kind: str | None = None
    returned: Any = None
    place: str | None = None


class Trace:
    """The one channel for steps. They are sent on at once, so that those before a time-out are kept.

    It is false when it is off or full.
    """

    def __init__(self, send: Callable[[Any], None] = lambda news: None, is_on: bool = False) -> None:
        self._send = send
        self._room = steps.MAX_STEPS if is_on else 0

    def __bool__(self) -> bool:
        return self._room > 0

    def add(self, rule: str, note: str | None = None, depth: int = 0, **data: Any) -> None:
        """The arguments are those of an `Event`."""
        if self._room:
            self.extend([Event(rule, note, depth, **data)])

    def extend(self, events: Iterable[Event]) -> None:
        taken = [
            event._replace(
                note=event.note and event.note[: steps.MAX_TEXT + 1],
                before=steps.bounded(event.before),
                after=steps.bounded(event.after),
            )
            for event in islice(events, self._room)
        ]
        self._room -= len(taken)
        if taken and not self._room:
            taken.append(Event("cut", f"the trace ends after {steps.MAX_STEPS:,} steps"))
        if taken:
            self._send(taken)

    def blame(self, blame: "Blame") -> None:
        self._send(blame)

    def attach(self, transcript: Transcript) -> None:
        """The last one counts."""
        self._send(transcript)


Settings = Mapping[str, Any]
Warn = Callable[[str], None]
Decide = Callable[[Task, Trace], Answer]


def crash(reason: str) -> NoAnswerError:
    """What to raise when the user's prover or rules fail."""
    return NoAnswerError("crash", reason)


def giving_up(reason: str) -> NoAnswerError:
    return NoAnswerError("gave_up", reason)


def for_its_logic(task: Task) -> Formula:
    """For an intuitionistic prover. By Glivenko's theorem, a classical question becomes its double negation."""
    return ~complement(task.formula) if task.logic == "classical" else task.formula


def always(settings: Settings, options: Options) -> bool:
    """For `Procedure.takes_logic`."""
    return True


@dataclass(frozen=True)
class Procedure:
    name: str
    summary: str
    start: Callable[[Settings, Warn], Decide] | None
    settings: tuple[Setting, ...] = ()
    packages: tuple[str, ...] = ()
    """The Python distributions that it needs."""
    needs_prolog: bool = False
    members: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    """For a portfolio, which has no `start`: by logic, the engines that race unless the user lists others."""
    refute: Callable[[Settings, PackedClauses], Answer] | None = None
    """A shortcut for a file of clauses: the answer for their negation."""
    certifies: bool = False
    certifies_intuitionistically: bool = False
    """Otherwise `flat` writes the intuitionistic proofs for its verdicts."""
    proof_companions: tuple[str, ...] = ()
    """The endings of further files that it writes beside a proof."""
    checks_steps: bool = False
    views: tuple[str, ...] = ()
    """The pictures of its own, besides the search tree of its trace."""
    is_complete: bool = True
    """It never gives up, unless something is wrong with it."""
    advice: str = ""
    """What to tell the user when it reaches a limit."""
    is_users: bool = False
    """It runs the user's code, which may start programs, and may depend on the working directory."""
    takes_logic: Callable[[Settings, Options], bool] | None = None
    """Whether it gets an intuitionistic formula itself, and not its translation."""
    takes_clauses: Callable[[Settings], bool] | None = None
    """Whether it is a solver, which is best tested on clauses."""
    takes_any_setting: bool = False
    head: Callable[[Settings], str | None] | None = None
    """How its engines' names begin, if not with `name`. Settings that begin with `_` are spelled only by this."""
    programs: Callable[[Settings], list[str]] | None = None
    """The files that it runs without loading them. Their hashes are recorded, but they are sent nowhere."""
