"""A race between engines, each in its own worker and under its own limits."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import replace

from ncdp.solving.engine import Engine
from ncdp.solving.result import Result

_HEAD_START = 0.05
"""Most problems take less. A loser's worker is killed, and starting it again would cost more than this."""


def race(
    label: str,
    members: Sequence[Engine],
    run: Callable[[Engine, threading.Event], Result],
    stop: threading.Event | None,
) -> Result:
    """The first verdict. `run` gets an engine, and an event that says to stop."""
    began, over = time.perf_counter(), threading.Event()
    with ThreadPoolExecutor(len(members)) as threads:
        try:
            futures = [threads.submit(run, members[0], over)]
            if not wait(futures, _HEAD_START).done or not futures[0].result().decided:
                futures += [threads.submit(run, member, over) for member in members[1:]]
            pending = set(futures)
            while pending and not (stop and stop.is_set()):
                done, pending = wait(pending, _HEAD_START if stop else None, FIRST_COMPLETED)
                for result in (future.result() for future in done):
                    if result.decided or result.cause == "bad_model":
                        return replace(result, engine=label, answered_by=result.engine)
        finally:
            over.set()
    results = [future.result() for future in futures]
    reason = "; ".join(dict.fromkeys(result.reason or "" for result in results))
    return replace(results[0], engine=label, reason=reason, seconds=time.perf_counter() - began)
