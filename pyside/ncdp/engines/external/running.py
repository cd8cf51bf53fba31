"""Running a prover's command once, and the errors for a run that gives no result."""

import contextlib
import os
import select
import signal
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import psutil

from ncdp.basics.errors import Cause, InputError, NoAnswerError, ProgramError
from ncdp.catalog.external import MODEL, PROBLEMS, PROOF, command_words, fill_placeholders
from ncdp.engines.external.output import ERRORS, REFUTED, SATISFIED, statuses_in, unclear_status
from ncdp.tasks.provers import Settings, give_up

_POLL_SECONDS = 0.02
BY_STATUS = {10: "sat", 20: "unsat", 0: "nothing"}


def _run_program(words: list[str]) -> tuple[int, str, str]:
    """Exit status, output and errors. What the prover leaves running with the pipes open is ended."""
    pipe = subprocess.PIPE
    with subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe) as process:
        received = {stream.fileno(): bytearray() for stream in (process.stdout, process.stderr) if stream}
        waiting = list(received)
        while waiting:
            ready = select.select(waiting, [], [], _POLL_SECONDS)[0]
            for descriptor in ready:
                if chunk := os.read(descriptor, 1 << 16):
                    received[descriptor] += chunk
                else:
                    waiting.remove(descriptor)
            if not ready and process.poll() is not None and not select.select(waiting, [], [], 0)[0]:
                _end_leftovers()
                break
    output, errors = (data.decode(errors="replace") for data in received.values())
    return process.returncode, output, errors


def _end_leftovers() -> None:
    for pid in psutil.pids():
        with contextlib.suppress(OSError):
            if pid not in (0, os.getpid()) and os.getpgid(pid) == os.getpgrp():
                os.kill(pid, signal.SIGKILL)


class Run(NamedTuple):
    """One run of a prover. `written` is the content of its model file."""

    program: str
    status: int
    output: str
    errors: str
    written: str

    def crash(self, what: str) -> ProgramError:
        last_words = self.errors if self.status < 0 else self.errors.strip() or self.output
        return ProgramError(Cause.CRASH, _with_last_lines(f"{self.program} {what}", last_words, 1))

    def require_no_signal(self) -> None:
        if self.status < 0:
            raise self.crash(f"was killed by signal {-self.status}")

    def silence(self, lacking: str, said: set[str]) -> NoAnswerError:
        """The error for a run that lacks the result that was wanted."""
        if said & ERRORS:
            return self.crash(f"ended with status {self.status} and no {lacking}")
        what = f"gave no {lacking}" if said & (REFUTED | SATISFIED) else f"said {min(said)}"
        remark = "; its standard error ends" if self.errors.strip() else ""
        return give_up(_with_last_lines(f"{self.program} {what}{remark}", self.errors, 3))


def _with_last_lines(message: str, printed: str, count: int) -> str:
    lines = [line.strip()[:200] for line in printed.splitlines() if line.strip()][-count:]
    return f"{message}: {' / '.join(lines)}" if lines else message


def scratch_path(name: str) -> Path:
    return Path(tempfile.gettempdir()) / name


def run_on_file(command: str, placeholder: str, text: str) -> Run:
    path = scratch_path(f"problem{PROBLEMS[placeholder]}")
    path.unlink(missing_ok=True)
    path.write_text(text + "\n", encoding="utf-8")
    return run_command(command, {placeholder: str(path)})


def run_command(command: str, contents: Mapping[str, str]) -> Run:
    """Run the command with these `contents` for its placeholders. Those for what it writes get new files."""
    paths = {name: scratch_path(name.strip("{}")) for name in (MODEL, PROOF) if name in command}
    for path in paths.values():
        path.unlink(missing_ok=True)
    contents = {**contents, **{name: str(path) for name, path in paths.items()}}
    words = [fill_placeholders(word, contents) for word in command_words(command)]
    try:
        printed = _run_program(words)
    except OSError as error:
        raise InputError(f"the external program '{words[0]}' cannot be run: {error.strerror}") from None
    has_model = MODEL in paths and paths[MODEL].exists()
    return Run(words[0], *printed, paths[MODEL].read_text(errors="replace") if has_model else "")


def read_statuses(run: Run, placeholder: str, settings: Settings) -> set[str]:
    if placeholder == "{tptp}" and (unclear := unclear_status(run.output + run.written, run.errors, settings)):
        raise give_up(
            f"{run.program} said SZS status {unclear}, which may be meant of the conjecture or of its negation: "
            "say which with --sat-pattern and --unsat-pattern"
        )
    printed = statuses_in(run.output, run.errors, settings) or statuses_in(run.written, "", settings)
    return printed or {BY_STATUS.get(run.status, "error")}
