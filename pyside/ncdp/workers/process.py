"""The parent's side of one worker: starting it, talking to it, enforcing the limits, and killing it."""

import contextlib
import fcntl
import os
import pickle
import re
import select
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

from ncdp.basics.errors import Cause, NoAnswerError, ProgramError
from ncdp.basics.limits import Limits, out_of_memory, out_of_time
from ncdp.storage.dependencies import Hashes
from ncdp.storage.scratch import ScratchFolder
from ncdp.workers.child import HEADER, frame_message

_POLL_SECONDS = 0.05
_SECONDS_FOR_A_QUEUED_CALL = 0.0002
"""Answers to queued calls are read several at a time. Waking for each would keep taking the core from the worker."""
_BLOATED_SHARE = 1 / 4
"""A worker that has held this share of the memory limit is not used again, so that the next task has its room."""
_LAST_WORDS_BYTES = 2_000
_OUT_OF_MEMORY = re.compile("memory allocation of|bad_alloc|Cannot allocate memory|Resource temporarily unavailable")
"""What libraries in Rust and C++ say before they abort, when the system refuses them memory or a thread's stack."""
# -P keeps the current folder's files from shadowing modules; the parent's path comes last for the same reason.
_BOOT = "import sys; sys.path += sys.argv[4:]; from ncdp.workers.child import main; main(*map(int, sys.argv[1:4]))"


class Leash(threading.Event):
    """How another thread steers the worker that this one is asking. Setting the event stops the worker for good."""

    is_paused = False
    began: float | None = None
    """When the worker got its task, by `time.monotonic`."""
    megabytes = 0.0
    cpu_clock: tuple[float, float] | None = None
    """The processor time of the worker, at the first look during its task and at the last."""

    def note_cpu_clock(self, seconds: float) -> None:
        first, last = self.cpu_clock or (seconds, seconds)
        self.cpu_clock = first, max(last, seconds)

    @property
    def cpu_seconds(self) -> float:
        first, last = self.cpu_clock or (0, 0)
        return last - first


def _pipe() -> list[int]:
    """Neither end gets the number of a standard stream, which is free if the user has closed that."""
    ends = os.pipe()
    moved = [fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 3) for end in ends]
    for end in ends:
        os.close(end)
    return moved


class Worker:
    """A fresh process, never a fork, in a process group of its own.

    One that `starts_programs` gets a TMPDIR that goes when it does, and its programs' memory counts as its own.
    """

    def __init__(self, starts_programs: bool = False) -> None:
        self.files: Hashes = {}  # the user's, which it has loaded
        self.greeting: Any = None  # what its first call gave
        self.is_sound = True  # false once it has failed, been cut off, or grown large
        self.leash = Leash()
        self.megabytes = 0.0  # as it was last seen
        self.megabytes_beside: Callable[[], float] = lambda: 0.0  # what else counts towards its limit
        self._is_bloated = False
        self._unanswered = 0
        self._began = 0.0
        self._is_paused = False
        self._unsent, self._buffer = bytearray(), bytearray()
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 - it lives as long as the worker
        (requests, self._requests), (self._replies, replies), (lifeline, self._lifeline) = (_pipe() for _ in range(3))
        self._scratch = ScratchFolder() if starts_programs else None
        inherited = (requests, replies, lifeline)
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _BOOT, *map(str, inherited), *map(str, sys.path)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=self._errors,
                env={**os.environ, "TMPDIR": str(self._scratch.path)} if self._scratch else None,
                pass_fds=inherited,
                start_new_session=True,
            )
        finally:
            for descriptor in inherited:
                os.close(descriptor)
        os.set_blocking(self._requests, False)

    @property
    def reusable(self) -> bool:
        return self.is_sound and not self._unanswered

    def post(self, function: Callable[..., Any], *arguments: Any) -> None:
        """Queue a call of a module's function. Several can wait, which spares the worker a pause after each."""
        self._unanswered += 1
        self._unsent += frame_message((function, arguments))

    def send_posted(self) -> None:
        """Send as much of the queued calls as the pipe takes now. `answer` sends the rest."""
        try:
            del self._unsent[: os.write(self._requests, self._unsent)]
        except BrokenPipeError:  # its last answers may still be on their way
            self._unsent.clear()

    def answer(self, limits: Limits, on_event: Callable[[Any], None] = lambda event: None) -> Any:
        """The result of the oldest call. Raises `NoAnswerError` or `InputError`."""
        is_sound, self.is_sound = self.is_sound, False
        self._began = time.monotonic()
        for kind, content in self._exchange(limits):
            if kind in ("event", "milestone"):
                on_event(content)
                if kind == "milestone":
                    self._began = time.monotonic()
            elif kind == "files":
                self.files = self.files | content
            else:
                self._unanswered -= 1
                cause = None if kind == "done" else content.cause if isinstance(content, NoAnswerError) else Cause.INPUT
                is_harmless = cause in (None, Cause.TOO_LARGE, Cause.GAVE_UP, Cause.BAD_MODEL)
                self.is_sound = is_sound and not self._is_bloated and (is_harmless or isinstance(content, ProgramError))
                if cause is None:
                    return content
                raise out_of_memory(limits.megabytes) if cause == Cause.MEMORY else content
        raise self._failure()

    def call(self, limits: Limits, function: Callable[..., Any], *arguments: Any) -> Any:
        self.post(function, *arguments)
        return self.answer(limits)

    def _exchange(self, limits: Limits) -> Iterator[tuple[str, Any]]:
        """Send what is queued, and yield messages until the worker ends or a limit is reached."""
        yield from self._complete_messages()
        checked = time.monotonic()
        leash = self.leash
        leash.began = leash.began or checked
        poller = select.poll()
        poller.register(self._replies, select.POLLIN)
        if self._unsent:
            poller.register(self._requests, select.POLLOUT)
        while True:
            now = time.monotonic()
            if (left := min(limits.seconds - (now - self._began), limits.left())) <= 0:
                raise out_of_time(limits.seconds)
            if leash.is_set():
                raise NoAnswerError(Cause.GAVE_UP, "another engine answered first")
            self.pause(leash.is_paused)
            if now - checked >= _POLL_SECONDS:
                checked = now
                leash.megabytes = self.megabytes = megabytes_of(self._process.pid, with_children=bool(self._scratch))
                leash.note_cpu_clock(_read_cpu_clock(self._process.pid, with_children=bool(self._scratch)))
                if self.megabytes + self.megabytes_beside() > limits.megabytes:
                    raise out_of_memory(limits.megabytes)
                self._is_bloated |= self.megabytes > limits.megabytes * _BLOATED_SHARE
            if self._unanswered > 1 and not self._unsent:
                time.sleep(min(_SECONDS_FOR_A_QUEUED_CALL * (self._unanswered - 1), _POLL_SECONDS, left))
            for descriptor, _ in poller.poll(1000 * min(_POLL_SECONDS, left)):
                if descriptor == self._requests:
                    self.send_posted()
                    if not self._unsent:
                        poller.unregister(descriptor)
                elif chunk := os.read(descriptor, 1 << 16):
                    self._buffer += chunk
                    yield from self._complete_messages()
                else:
                    return

    def _complete_messages(self) -> Iterator[tuple[str, Any]]:
        while len(self._buffer) >= HEADER.size:
            length, is_last = HEADER.unpack_from(self._buffer)
            if len(self._buffer) < (end := HEADER.size + length):
                return
            if is_last and self._is_bloated:
                self.interrupt()  # its memory goes before its answer takes room here
            message = pickle.loads(self._buffer[HEADER.size : end])
            del self._buffer[:end]
            yield message

    def _failure(self) -> NoAnswerError:
        """The error for a process that has ended before its answer."""
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        status = self._process.returncode or 0
        self._errors.seek(max(0, os.fstat(self._errors.fileno()).st_size - _LAST_WORDS_BYTES))
        last_words = self._errors.read().decode(errors="replace").strip()
        if status == -signal.SIGABRT and _OUT_OF_MEMORY.search(last_words):
            return NoAnswerError(Cause.MEMORY, "the system gave it no more memory")
        ending = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
        last_line = last_words.rpartition("\n")[2][-300:]
        reason = f"the engine's process {ending} before it answered"
        return NoAnswerError(Cause.CRASH, f"{reason}: {last_line}" if last_line else reason)

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def _signal(self, number: signal.Signals) -> None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, number)

    def pause(self, is_paused: bool) -> None:
        if is_paused != self._is_paused:
            self._is_paused = is_paused
            self._signal(signal.SIGSTOP if is_paused else signal.SIGCONT)

    def interrupt(self) -> None:
        """End the process. Unlike `kill`, this is safe while another thread is asking."""
        self._signal(signal.SIGKILL)

    def kill(self) -> None:
        self.interrupt()
        self._process.wait()
        if self._scratch:
            self._scratch.remove()
        self.close()

    def close(self) -> None:
        for descriptor in (self._requests, self._replies, self._lifeline):
            os.close(descriptor)
        self._errors.close()
        if self._scratch:
            self._scratch.janitor.forget()


def megabytes_of(pid: int, with_children: bool = False) -> float:
    return _add_up(lambda process: process.memory_info().rss, pid, with_children) / 2**20


def _read_cpu_clock(pid: int, with_children: bool) -> float:
    def read_clock(process: Any) -> float:
        times = process.cpu_times()
        return float(times.user + times.system)

    return _add_up(read_clock, pid, with_children)


def _add_up(measure: Callable[[Any], float], pid: int, with_children: bool) -> float:
    """The sum of a measure over a process and its children. A process that has ended counts as 0."""
    import psutil

    try:
        process = psutil.Process(pid)
        return sum(map(measure, (process, *(process.children(recursive=True) if with_children else ()))))
    except psutil.Error:
        return 0
