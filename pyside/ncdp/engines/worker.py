"""The worker process: it starts one engine, then answers tasks until it is killed.

Messages in both directions are pickled pairs (kind, content), each after its length. The parent's side is
in `pool`.
"""

import fcntl
import gc
import importlib
import os
import pickle
import signal
import struct
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from ncdp.engines.interface import Decide, GaveUpError, ProverError, Trace, UnavailableError
from ncdp.engines.registry import engine_named
from ncdp.errors import InputError
from ncdp_translations.graph import TooLargeError

LENGTH = struct.Struct("!Q")
Message = tuple[str, Any]
_CAUSES: dict[type[BaseException], str] = {
    InputError: "input",
    UnavailableError: "unavailable",
    TooLargeError: "too_large",
    GaveUpError: "gave_up",
    MemoryError: "memory",
    ProverError: "crash",
}


def framed(message: Message) -> bytes:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return LENGTH.pack(len(data)) + data


def main(requests: int, replies: int, lifeline: int) -> None:
    for descriptor in (requests, replies, lifeline):
        os.set_inheritable(descriptor, False)
    _die_with_parent(lifeline)
    gc.set_threshold(200_000, 20, 100)  # engines make millions of objects and hardly any cycles
    with os.fdopen(requests, "rb") as incoming, os.fdopen(replies, "wb") as outgoing:

        def send(kind: str, content: Any) -> None:
            outgoing.write(framed((kind, content)))
            outgoing.flush()

        decide: Decide
        while header := incoming.read(LENGTH.size):
            kind, content = pickle.loads(incoming.read(LENGTH.unpack(header)[0]))
            try:
                if kind == "start":
                    module, _, function = engine_named(*content).start.partition(":")
                    start = getattr(importlib.import_module(f"ncdp.engines.{module}"), function)
                    decide = start(content[1], lambda text: send("warning", text))
                    send("done", None)
                elif kind == "proof":
                    send("done", importlib.import_module("ncdp.engines.proving").write_proof(decide, *content))
                    gc.collect(0)
                elif kind == "call":
                    send("done", content[0](*content[1]))
                else:
                    send("done", _timed(decide, content, send))
                    gc.collect(0)  # pyswip leaves a few cycles with each query
            except Exception as error:
                cause = next((name for known, name in _CAUSES.items() if isinstance(error, known)), None)
                send("failed", (cause, str(error)) if cause else ("crash", f"{type(error).__name__}: {error}"))


def _timed(decide: Decide, task: Any, send: Callable[[str, Any], None]) -> tuple[Any, float]:
    trace = Trace(lambda step: send("step", step), task.options.trace)
    if task.options.logic == "intuitionistic" and not task.negated:  # the two logics agree on satisfiability
        from ncdp.engines.intuitionistic import decide_intuitionistically

        decide = partial(decide_intuitionistically, decide)
    began = time.perf_counter()
    answer = decide(task, trace)
    return answer, time.perf_counter() - began


def _die_with_parent(lifeline: int) -> None:
    """End this process group when the parent's end of the pipe closes, even if the parent was killed."""
    if sys.platform == "linux":  # the kernel sends the signal, so it works while C code holds the GIL
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpgrp())
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)

    def wait() -> None:
        os.read(lifeline, 1)
        os.killpg(0, signal.SIGKILL)

    threading.Thread(target=wait, daemon=True).start()
