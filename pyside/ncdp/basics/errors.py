"""The errors that ncdp raises."""

import inspect
import warnings
from collections.abc import Collection, Iterable
from enum import StrEnum
from typing import NoReturn

from ncdp_translations.names import harmless


class InputWarning(UserWarning):
    """Input or an option that may not do what was meant. It is issued where no result can carry it."""


class InputError(ValueError):
    """Input or an option that cannot be used. The message names the place and the cause."""


def require_choice(what: str, given: str, choices: Collection[str]) -> None:
    if given not in choices:
        raise InputError(f"there is no {what} '{given}'; they are {', '.join(choices)}")


class Cause(StrEnum):
    """Why there is no verdict, or no proof. Each is also the word that stands for it in JSON."""

    TIMEOUT = "timeout"
    MEMORY = "memory"
    TOO_LARGE = "too_large"
    GAVE_UP = "gave_up"
    INCOMPLETE = "incomplete"
    SKIPPED = "skipped"
    INPUT = "input"
    UNAVAILABLE = "unavailable"
    CRASH = "crash"
    BAD_MODEL = "bad_model"
    BAD_PROOF = "bad_proof"
    REFUTED = "refuted"
    UNCERTIFIED = "uncertified"
    OUTPUT = "output"

    def __repr__(self) -> str:
        return repr(self.value)


LIMITS = (Cause.TIMEOUT, Cause.MEMORY, Cause.TOO_LARGE, Cause.GAVE_UP, Cause.INCOMPLETE, Cause.SKIPPED)
"""The causes of the verdict "unknown". The others are errors."""
FAILED_EVIDENCE = (Cause.BAD_MODEL, Cause.BAD_PROOF, Cause.REFUTED)
"""The causes which show that an engine is wrong."""


class NoAnswerError(Exception):
    """A worker reached a limit or failed."""

    def __init__(self, cause: Cause, reason: str) -> None:
        super().__init__(reason)
        self.cause = cause

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.cause, str(self))


class GaveUp(Exception):
    """What a prover's function raises to say "unknown"."""


class ProgramError(NoAnswerError):
    """A program that a worker started has failed. The worker itself can go on."""


class ParseError(InputError):
    """A fault at a known place in a text. Lines and columns count from 1."""

    def __init__(self, cause: str, source: str, line: int, column: int, excerpt: str = "") -> None:
        super().__init__(cause, source, line, column, excerpt)
        self.cause = cause
        self.source = source
        self.line = line
        self.column = column
        self._excerpt = excerpt

    def __str__(self) -> str:
        message = f"{harmless(self.source)}:{self.line}:{self.column}: {self.cause}"
        return f"{message}\n{self._excerpt}" if self._excerpt else message


def issue_warnings(messages: Iterable[str]) -> None:
    """Warn at the place where the user's code called ncdp."""
    for message in messages:
        level, frame = 1, inspect.currentframe()
        while frame and frame.f_globals.get("__name__", "").startswith("ncdp."):
            level, frame = level + 1, frame.f_back
        warnings.warn(message, InputWarning, stacklevel=level)


def move_to_line(error: ParseError, source: str, line: int) -> ParseError:
    """The same error at this line of a larger text, of which the faulty text is one line."""
    return ParseError(error.cause, source, line, error.column, error._excerpt)


def with_cause(error: ParseError, cause: str) -> ParseError:
    return ParseError(cause, error.source, error.line, error.column, error._excerpt)


def refuse_option(name: str, reason: str) -> NoReturn:
    """Refuse an option that would have no effect. `name` is its keyword."""
    raise InputError(f"--{name.replace('_', '-')} has no effect here: {reason}")
