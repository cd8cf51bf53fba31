"""The parent's side of the workers: starting, reusing and killing them, and enforcing the limits."""

import atexit
import contextlib
import fcntl
import importlib
import math
import os
import pickle
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from pathlib import Path
from typing import Any

from ncdp.engines.options import Options
from ncdp.engines.registry import engine_named
from ncdp.engines.worker import LENGTH, Message, framed
from ncdp.errors import InputError, NoAnswerError

_START_SECONDS = 10.0
_POLL_SECONDS = 0.05
_MAX_IDLE = 16
# -P keeps the current folder's files from shadowing modules; the parent's path comes last for the same reason.
_BOOT = "import sys; sys.path += sys.argv[4:]; from ncdp.engines.worker import main; main(*map(int, sys.argv[1:4]))"


def _pipe() -> list[int]:
    """Neither end gets the number of a standard stream, which is free if the user has closed that."""
    ends = os.pipe()
    moved = [fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 3) for end in ends]
    for end in ends:
        os.close(end)
    return moved


class Worker:
    """A fresh process, never a fork, in a process group of its own. External provers get a scratch folder."""

    def __init__(self, key: Hashable) -> None:
        self.key = key
        self.warnings: list[str] = []
        self.is_sound = True  # false once it has failed, been cut off, or grown large
        self.stop: threading.Event | None = None
        self._unanswered = 0
        self._unsent, self._buffer = bytearray(), bytearray()
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 - it lives as long as the worker
        (requests, self._requests), (self._replies, replies), (lifeline, self._lifeline) = (_pipe() for _ in range(3))
        self._scratch = Path(tempfile.gettempdir()) / f"ncdp-{os.urandom(12).hex()}"
        inherited = (requests, replies, lifeline)
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _BOOT, *map(str, inherited), *map(str, sys.path)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=self._errors,
                env={**os.environ, "NCDP_SCRATCH": str(self._scratch)},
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

    def post(self, message: Message) -> None:
        """Queue a request. Several can wait, which spares the worker a pause after each."""
        self._unanswered += 1
        self._unsent += framed(message)

    def answer(self, seconds: float, megabytes: float, on_step: Callable[[Any], None]) -> Any:
        """The content of the answer to the oldest request. Raises `NoAnswerError`."""
        is_sound, self.is_sound = self.is_sound, False
        for kind, content in self._exchange(seconds, megabytes):
            self._unanswered -= kind in ("done", "failed")
            if kind == "step":
                on_step(content)
            elif kind == "warning":
                self.warnings.append(content)
            elif kind == "bloated":
                is_sound = False
            elif kind == "done":
                self.is_sound = is_sound
                return content
            elif content[0] == "memory":
                raise _out_of_memory(megabytes)
            else:
                self.is_sound = is_sound and content[0] in ("too_large", "gave_up")
                raise NoAnswerError(*content)
        raise NoAnswerError("crash", self._last_words())

    def ask(self, message: Message, seconds: float, megabytes: float) -> Any:
        self.post(message)
        return self.answer(seconds, megabytes, lambda step: None)

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Run a module's function in the worker, without limits."""
        return self.ask(("call", (function, arguments)), math.inf, math.inf)

    def _exchange(self, seconds: float, megabytes: float) -> Iterator[Message]:
        """Send what is queued, and yield messages until the worker ends or a limit is reached."""
        yield from self._complete_messages()
        began = checked = time.monotonic()
        poller = select.poll()
        poller.register(self._replies, select.POLLIN)
        if self._unsent:
            poller.register(self._requests, select.POLLOUT)
        while True:
            now = time.monotonic()
            if now - began >= seconds:
                raise NoAnswerError("timeout", f"the time limit of {seconds:g} s was reached")
            if self.stop and self.stop.is_set():
                raise NoAnswerError("gave_up", "another engine answered first")
            if now - checked >= _POLL_SECONDS:
                checked, used = now, self._megabytes()
                if used > megabytes:
                    raise _out_of_memory(megabytes)
                if used > megabytes / 4:
                    yield "bloated", None
            for descriptor, _ in poller.poll(1000 * min(_POLL_SECONDS, seconds - (now - began))):
                if descriptor == self._requests:
                    try:
                        del self._unsent[: os.write(descriptor, self._unsent)]
                    except BrokenPipeError:  # its last answers may still be on their way
                        self._unsent.clear()
                    if not self._unsent:
                        poller.unregister(descriptor)
                elif chunk := os.read(descriptor, 1 << 16):
                    self._buffer += chunk
                    yield from self._complete_messages()
                else:
                    return

    def _complete_messages(self) -> Iterator[Message]:
        while len(self._buffer) >= LENGTH.size:
            end = LENGTH.size + LENGTH.unpack_from(self._buffer)[0]
            if len(self._buffer) < end:
                return
            message = pickle.loads(self._buffer[LENGTH.size : end])
            del self._buffer[:end]
            yield message

    def _megabytes(self) -> float:
        import psutil

        try:
            process = psutil.Process(self._process.pid)
            provers = process.children(recursive=True) if self._scratch.exists() else []
            return sum(member.memory_info().rss for member in (process, *provers)) / 2**20
        except psutil.Error:
            return 0

    def _last_words(self) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        status = self._process.returncode or 0
        ending = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
        self._errors.seek(max(0, os.fstat(self._errors.fileno()).st_size - 300))
        last_line = self._errors.read().decode(errors="replace").strip().rpartition("\n")[2]
        return f"the engine's process {ending} before it answered" + (f": {last_line}" if last_line else "")

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def interrupt(self) -> None:
        """End the process. Unlike `kill`, this is safe while another thread is asking."""
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)

    def kill(self) -> None:
        self.interrupt()
        self._process.wait()
        shutil.rmtree(self._scratch, ignore_errors=True)
        self.close()

    def close(self) -> None:
        for descriptor in (self._requests, self._replies, self._lifeline):
            os.close(descriptor)
        self._errors.close()


class Isolated:
    """Runs functions under the limits, in a worker that is replaced whenever it is lost.

    Starting it and importing the modules to `preload` are not part of the time limit.
    """

    def __init__(self, options: Options, preload: Sequence[str]) -> None:
        self._options, self._preload = options, preload
        self._worker: Worker | None = None

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Raises `NoAnswerError` or `InputError`."""
        try:
            if self._worker is None:
                self._worker = Worker(None)
                self._worker.call(_import_all, self._preload)
            message = ("call", (function, arguments))
            return self._worker.ask(message, self._options.timeout, self._options.memory)
        except NoAnswerError as error:
            raise (InputError(str(error)) if error.cause == "input" else error) from None
        finally:
            if self._worker and not self._worker.reusable:
                self.close()

    def close(self) -> None:
        if self._worker:
            self._worker.kill()
        self._worker = None


def _import_all(modules: Sequence[str]) -> None:
    for module in modules:
        importlib.import_module(module)


def _out_of_memory(megabytes: float) -> NoAnswerError:
    return NoAnswerError("memory", f"the memory limit of {megabytes:g} MB was reached")


_idle: list[Worker] = []
_lock = threading.Lock()


@contextlib.contextmanager
def worker_for(engine: str, options: Options, stop: threading.Event | None = None) -> Iterator[Worker]:
    """A started worker that no other thread is using. Whatever interrupts it, Ctrl-C included, kills it."""
    key = (
        engine,
        Path.cwd() if options.external else None,
        *(_version(getattr(options, name)) for name in engine_named(engine, options).files),
    )
    with _lock:
        worker = next((candidate for candidate in _idle if candidate.key == key), None)
        if worker:
            _idle.remove(worker)
    if worker and not worker.is_alive():
        worker.kill()
        worker = None
    is_new = worker is None
    worker = worker or Worker(key)
    try:
        if is_new:  # starting is not part of the time limit
            seconds = max(options.timeout, _START_SECONDS)
            worker.ask(("start", (engine, options)), seconds, max(options.memory, 256))
        worker.stop = stop  # only now, or one that keeps losing a race would never be ready for the next
        yield worker
    finally:
        _release(worker)


def _version(file: str | None) -> Hashable:
    """Differs once the file is edited, so that a notebook never runs a stale copy."""
    try:
        return file and (file, hash(Path(file).read_bytes()))
    except OSError:
        return file


def _release(worker: Worker) -> None:
    if worker.reusable:
        with _lock:
            _idle.append(worker)
            if len(_idle) <= _MAX_IDLE:
                return
            worker = _idle.pop(0)
    worker.kill()


@atexit.register
def stop_workers() -> None:
    with _lock:
        while _idle:
            _idle.pop().kill()


def _forget_workers() -> None:
    """A forked child must not talk to its parent's workers."""
    global _lock
    _lock = threading.Lock()
    while _idle:
        _idle.pop().close()


os.register_at_fork(after_in_child=_forget_workers)
