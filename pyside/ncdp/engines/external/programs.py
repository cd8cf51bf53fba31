"""Running a program without a shell, in the worker's process group."""

import contextlib
import os
import select
import signal
import subprocess

import psutil

_POLL_SECONDS = 0.02


def run(words: list[str]) -> tuple[int, str, str]:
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
