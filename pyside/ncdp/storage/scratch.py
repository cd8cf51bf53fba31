"""Temporary files that go away however this process ends, even by `kill -9`."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Self


class Janitor:
    """A shell waits for this process's end of a pipe to close, and then removes the paths."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self._shell = subprocess.Popen(
            ["/bin/sh", "-c", 'read -r line; rm -rf -- "$@"', "ncdp-janitor", *paths],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env={"PATH": os.defpath},
            start_new_session=True,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.dismiss()

    def dismiss(self) -> None:
        """Stop the janitor. From now on the paths are the caller's to keep or remove."""
        self._shell.kill()
        self._shell.wait()
        self.forget()

    def forget(self) -> None:
        """Let go of the janitor in a forked child, so that it serves the parent alone."""
        if self._shell.stdin:
            self._shell.stdin.close()


class ScratchFolder:
    def __init__(self) -> None:
        self.path = Path(tempfile.gettempdir()) / f"ncdp-{os.urandom(12).hex()}"
        self.janitor = Janitor([self.path])
        self.path.mkdir(mode=0o700)

    def remove(self) -> None:
        shutil.rmtree(self.path, ignore_errors=True)
        self.janitor.dismiss()
