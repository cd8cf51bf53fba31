"""A command that gets a formula as text: in the place of `{formula}`, or on a line of its input while it stays up."""

import contextlib
import os
import re
import select
import subprocess
import tempfile
import tty
from collections.abc import Callable

from ncdp.basics.errors import Cause, InputError, ProgramError
from ncdp.catalog.external import FORMULA, command_words, pin_command, settle_trial
from ncdp.engines.external.output import ERRORS, REFUTED, SATISFIED, answers_in
from ncdp.engines.external.running import Run, run_command
from ncdp.engines.own_terms import formula_as_stated, question_of, syntax_of
from ncdp.tasks.messages import Answer, Task, Transcript
from ncdp.tasks.provers import Decide, Settings, Trace, give_up
from ncdp_translations.formula import Formula, atom, substitute
from ncdp_translations.graph import TooLargeError
from ncdp_translations.notation import infix

_LONGEST_ARGUMENT = 100_000
_SECONDS_AFTER_OTHER_LINES, _POLL_SECONDS = 1.0, 0.05
_COLOURS = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")


def _write(formula: Formula, task: Task, settings: Settings) -> str:
    """The text in the prover's syntax, or else in ncdp's. The user's names never reach a command."""
    if syntax := syntax_of(settings, task):
        return syntax.write(question_of(formula, task, syntax.sequent is not None))
    return infix(substitute(formula, {atom(name): atom(f"p{n}") for n, name in enumerate(formula.atoms, 1)}))


def start(settings: Settings) -> Decide:
    def has_answer(line: str) -> bool:
        return bool(answers_in(line, "", settings))

    session = _Session(command_words(settings["command"]), has_answer) if settings["by_line"] else None

    def decide(task: Task, trace: Trace) -> Answer:
        text = _write(formula_as_stated(task, settings), task, settings)
        transcript = Transcript(given=(text,), trial=settle_trial(settings["command"], task.trial))
        if task.options.is_judged:
            trace.attach(transcript)  # it may never end
        if not session and len(text) > _LONGEST_ARGUMENT:
            raise TooLargeError(f"an argument may have {_LONGEST_ARGUMENT:,} characters: use --by-line")
        run = (
            session.ask(text) if session else run_command(pin_command(settings["command"], task.trial), {FORMULA: text})
        )
        if task.options.is_judged:
            trace.attach(transcript._replace(output=run.output + run.errors))
        for line in run.output.splitlines() if trace else ():
            trace.add("output", line)
        return _read_answer(run, settings)

    return decide


def _read_answer(run: Run, settings: Settings) -> Answer:
    run.require_no_signal()
    said = answers_in(run.output, run.errors, settings)
    if said & REFUTED and said & SATISFIED:
        raise ProgramError(Cause.CRASH, f"{run.program} gave both verdicts")
    if said & (REFUTED | SATISFIED):
        return Answer(bool(said & REFUTED))
    if run.status or said & ERRORS:
        raise run.crash(f"ended with status {run.status} and no verdict" if run.status else "reported an error")
    if said or not run.output.strip():
        raise run.silence("verdict", said or {"nothing"})
    remedy = "say with --unsat-pattern what means valid, and with --sat-pattern what means not valid"
    raise give_up(f"{run.program} said {run.output.strip().splitlines()[-1][:80]!r}: {remedy}")


class _Session:
    """A program that stays up. Its output is a terminal, since most programs hold back what they write to a pipe."""

    def __init__(self, words: list[str], has_answer: Callable[[str], bool]) -> None:
        self._words, self._has_answer = words, has_answer
        self._process: subprocess.Popen[bytes] | None = None
        self._open = contextlib.ExitStack()

    def _start(self) -> subprocess.Popen[bytes]:
        self._output, terminal = os.openpty()
        tty.setraw(terminal)
        self._open.callback(os.close, self._output)
        self._errors = self._open.enter_context(tempfile.TemporaryFile("a+b"))  # noqa: SIM115 - the stack closes it
        try:
            process = subprocess.Popen(
                self._words, bufsize=0, stdin=subprocess.PIPE, stdout=terminal, stderr=self._errors
            )
        except OSError as error:
            raise InputError(f"the external program '{self._words[0]}' cannot be run: {error.strerror}") from None
        finally:
            os.close(terminal)
        self._open.enter_context(process)
        self._open.callback(process.kill)
        return process

    def ask(self, text: str) -> Run:
        """The program's answer to one line.

        If it gives none, it is ended, so that no answer is taken for the next line's.

        One that has ended well after its last answer is started again.
        """
        was_up = self._process is not None
        process = self._process = self._process or self._start()
        while was_up and self._read(0):  # what it has printed since its last answer
            pass
        self._errors.truncate(0)
        with contextlib.suppress(BrokenPipeError):
            assert process.stdin
            process.stdin.write(f"{text}\n".encode())
        output, is_answered = self._read_answer(process)
        if is_answered:
            return Run(self._words[0], 0, output, "", "")
        status = process.poll()
        self._errors.seek(0)
        errors, self._process = self._errors.read().decode(errors="replace"), None
        self._open.close()
        is_lost = was_up and status == 0 and not output.strip()
        return self.ask(text) if is_lost else Run(self._words[0], status or 0, output, errors, "")

    def _read(self, seconds: float) -> bytes | None:
        """What it prints next: None if nothing comes in time, and empty once its output is closed."""
        if not select.select([self._output], [], [], seconds)[0]:
            return None
        try:
            return os.read(self._output, 1 << 16)
        except OSError:  # that is how Linux ends a terminal
            return b""

    def _read_answer(self, process: subprocess.Popen[bytes]) -> tuple[str, bool]:
        """The lines up to one with an answer. After another line, such as a greeting, that must come soon."""
        received, waited = b"", 0.0
        while waited < _SECONDS_AFTER_OTHER_LINES:
            chunk = self._read(_POLL_SECONDS)
            if chunk == b"" or (chunk is None and process.poll() is not None):
                process.wait()
                break
            received += chunk or b""
            lines = _COLOURS.sub("", received.decode(errors="replace")).split("\n")[:-1]
            waited = waited + _POLL_SECONDS if chunk is None and any(map(str.strip, lines)) else 0
            for count in (count for count, line in enumerate(lines, 1) if self._has_answer(line)):
                return "".join(f"{line}\n" for line in lines[:count]), True
        return received.decode(errors="replace"), False
