"""Inside a worker: call the functions that the parent sends, one after another, until it is killed.

Messages in both directions are pickled pairs, each after its length. The parent sends (function, arguments). The
worker sends any number of ("event", content) and ("milestone", content), perhaps ("files", hashes), and then
("done", result) or ("failed", error).
"""

import fcntl
import gc
import os
import pickle
import signal
import struct
import sys
import threading
from typing import Any, BinaryIO

from ncdp.basics.errors import Cause, InputError, NoAnswerError
from ncdp.storage import dependencies
from ncdp_translations.graph import TooLargeError

HEADER = struct.Struct("!Q?")
_withheld: dict[str, str] = {}
"""CaDiCaL takes options from the environment. Those that the user has set are not meant for the bundled one."""
"""The length of a message, and whether it ends its call."""
_outgoing: BinaryIO


def frame_message(message: tuple[Any, Any]) -> bytes:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return HEADER.pack(len(data), message[0] in ("done", "failed")) + data


def _send(kind: str, content: Any) -> None:
    _outgoing.write(frame_message((kind, content)))
    _outgoing.flush()


def send_event(content: Any) -> None:
    """Tell the parent at once, so that it is kept if a limit is reached later."""
    _send("event", content)


def send_milestone(content: Any) -> None:
    """An event that ends one stage of the work. The next stage has the time limit to itself."""
    _send("milestone", content)


def main(requests: int, replies: int, lifeline: int) -> None:
    global _outgoing
    for descriptor in (requests, replies, lifeline):
        os.set_inheritable(descriptor, False)
    _die_with_parent(lifeline)
    dependencies.enter_worker()
    _withheld.update({name: os.environ.pop(name) for name in list(os.environ) if name.startswith("CADICAL_")})
    gc.set_threshold(200_000, 20, 100)  # engines make millions of objects and hardly any cycles
    with os.fdopen(requests, "rb") as incoming, os.fdopen(replies, "wb") as _outgoing:
        while header := incoming.read(HEADER.size):
            request = incoming.read(HEADER.unpack(header)[0])
            try:
                function, arguments = pickle.loads(request)
                reply = frame_message(("done", function(*arguments)))
            except Exception as error:
                reply = frame_message(("failed", _for_the_parent(error)))
            if hashes := dependencies.newly_noted():
                _send("files", hashes)
            _outgoing.write(reply)
            _outgoing.flush()
            gc.collect(0)  # pyswip leaves a few cycles with each query


def restore_environment() -> None:
    """Give back the variables that were withheld, in a worker that runs the user's own solver."""
    os.environ.update(_withheld)


def _for_the_parent(error: Exception) -> InputError | NoAnswerError:
    if isinstance(error, InputError | NoAnswerError):
        return error
    if isinstance(error, TooLargeError | MemoryError):
        return NoAnswerError(Cause.MEMORY if isinstance(error, MemoryError) else Cause.TOO_LARGE, str(error))
    return NoAnswerError(Cause.CRASH, f"{type(error).__name__}: {error}")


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
