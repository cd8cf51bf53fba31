"""The process of the `ncdp` command. It starts a worker before it imports the command."""

import gc
import signal
import sys
import threading
from typing import NoReturn

from ncdp.engines import serving
from ncdp.workers.pool import limit_whole_process, start_spare, stop_workers
from ncdp_translations.graph import pause_collector

_NEEDING_A_WORKER = ("prove", "sat", "compare", "equiv", "explain", "models", "count", "simplify", "core")
_ONE_ANSWER_AT_A_TIME = ("prove", "sat", "equiv", "explain", "models", "count", "table", "simplify", "core", "check")


class _Terminated(BaseException):
    def __init__(self, number: int) -> None:
        self.number = number


def _terminate(number: int, frame: object) -> NoReturn:
    signal.signal(number, signal.SIG_IGN)
    raise _Terminated(number)


def main() -> NoReturn:
    """Run the command.

    A signal that would end the process first unwinds it, so that no worker or partial file is left.
    """
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) == signal.SIG_DFL and threading.current_thread() is threading.main_thread():
            signal.signal(number, _terminate)
    command = next(iter(sys.argv[1:]), "")
    if command in _NEEDING_A_WORKER:
        start_spare(serving.prepare, "trvld" in sys.argv or "--rules" in sys.argv)
    if command in _ONE_ANSWER_AT_A_TIME:
        limit_whole_process()
    try:
        with pause_collector():  # importing makes many objects that stay, and no garbage
            from ncdp.cli import run  # only now, so that the worker starts meanwhile

        run(sys.argv[1:])
    except _Terminated as ending:
        stop_workers()
        signal.signal(ending.number, signal.SIG_DFL)
        signal.raise_signal(ending.number)
        sys.exit(128 + ending.number)
    finally:
        gc.freeze()  # spares Python a last collection as it exits


if __name__ == "__main__":
    main()
