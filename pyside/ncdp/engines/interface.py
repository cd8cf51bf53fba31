"""What an engine is.

An engine decides validity; satisfiability is asked as validity of the negation. Its module has a function
`start(options, warn)` that returns a `Decide`. Both run in a worker process, which may be killed at any time.
"""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ncdp.engines.options import Options
from ncdp.oracle import Blame
from ncdp_translations.formula import Formula
from ncdp_translations.kripke import Kripke
from ncdp_translations.matrix import Matrix
from ncdp_translations.notation import infix
from ncdp_translations.semantics import Model

if TYPE_CHECKING:
    from ncdp.proofs.writer import Writer

MAX_TRACE_STEPS = 10_000
MAX_TRACE_TEXT = 2_000


class UnavailableError(Exception):
    """The engine needs something that is not installed. The message says how to get it."""


class GaveUpError(Exception):
    """The engine stopped without a verdict, for the reason given."""


class ProverError(Exception):
    """The user's prover or rules failed, for the reason given."""


@dataclass(frozen=True)
class Step:
    """One line of a trace: the rule's name in its paper, what it did, and how deeply it is nested."""

    rule: str
    text: str
    depth: int = 0


class Trace:
    """Sends steps on as they happen, so that those before a time-out are kept. It is false when off or full."""

    def __init__(self, send: Callable[[Step | Blame], None], is_on: bool) -> None:
        self._send = send
        self._room = MAX_TRACE_STEPS if is_on else 0

    def blame(self, blame: Blame) -> None:
        self._send(blame)

    def __bool__(self) -> bool:
        return self._room > 0

    def add(self, rule: str, text: str, depth: int = 0) -> None:
        if self._room:
            self._room -= 1
            self._send(Step(rule, text if len(text) <= MAX_TRACE_TEXT else text[:MAX_TRACE_TEXT] + "...", depth))
            if not self._room:
                self._send(Step("cut", f"the trace ends after {MAX_TRACE_STEPS:,} steps"))


def scratch_folder() -> Path:
    """A worker's own folder. The parent removes it when the worker ends."""
    folder = Path(os.environ["NCDP_SCRATCH"])
    folder.mkdir(mode=0o700, exist_ok=True)
    return folder


def shown(formula: Formula) -> str:
    """A formula as a trace shows it."""
    return infix(formula, limit=MAX_TRACE_TEXT)


@dataclass(frozen=True)
class Task:
    """`matrix` is the formula's matrix as the user wrote it, if they did.

    `negated` says that the user's formula is the negation, and `declared` has the atoms that their file declares.
    If there is a `proof` to write, the formula has been found valid; `drup` are files for DRUP and its clauses.
    """

    formula: Formula
    engine: str
    options: Options
    matrix: Matrix | None = None
    negated: bool = False
    declared: tuple[str, ...] = ()
    proof: "Writer | None" = None
    drup: tuple[Path, ...] = ()


@dataclass(frozen=True)
class Answer:
    """Atoms that the countermodel leaves out are false. Only an external prover may have none to show."""

    valid: bool
    countermodel: Model | None = None
    stats: dict[str, Any] = field(default_factory=dict)
    unsound_rules: tuple[str, ...] = ()
    kripke: Kripke | None = None


Decide = Callable[[Task, Trace], Answer]
Warn = Callable[[str], None]
