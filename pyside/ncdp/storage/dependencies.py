"""The user's files that a worker has loaded, each with its hash. Once one changes, that worker is stale."""

import hashlib
import os
import re
import sys
import sysconfig
from functools import cache
from importlib import machinery
from pathlib import Path
from types import CodeType
from typing import Any

Hashes = dict[str, str | None]
"""SHA-256 by absolute path; None for a file that was looked for and is absent."""

_SYSTEM_FOLDERS = ("/proc/", "/sys/", "/dev/", "/etc/", "/usr/lib/", "/usr/share/")
_noted: set[str] = set()
_unreported: Hashes = {}
_is_worker = False


def digest(path: str) -> str | None:
    try:
        if not Path(path).is_file():
            return None
        with Path(path).open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return None


def are_current(hashes: Hashes) -> bool:
    return all(digest(path) == known for path, known in hashes.items())


def enter_worker() -> None:
    """Start noting files. Only a worker does, since the user's own process is not ncdp's to hook."""
    global _is_worker
    _is_worker = True


def note(path: str | os.PathLike[str]) -> None:
    """Note a file's hash. Call this before reading the file, so that an edit in between makes the worker stale."""
    name = str(Path(path).absolute())
    if _is_worker and name not in _noted:
        _noted.add(name)
        _unreported[name] = digest(name)


def newly_noted() -> Hashes:
    news = dict(_unreported)
    _unreported.clear()
    return news


def follow_python(folder: Path | None = None) -> None:
    """Note what a user's Python imports or reads from now on, and let it import the files in its folder."""
    if _is_worker:
        _install_hooks()
        if folder is not None and str(folder) not in sys.path:
            sys.path.append(str(folder))


@cache
def _installed_folders() -> tuple[str, ...]:
    own = [Path(sys.modules[name].__file__ or "").parent for name in ("ncdp", "ncdp_translations")]
    libraries = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib")]
    return (*_SYSTEM_FOLDERS, *(f"{folder}/" for folder in (*own, own[0].parent.parent / "prolog", *libraries)))


def is_users(path: str) -> bool:
    """Whether it is neither the system's nor part of an installed package."""
    if (
        path.startswith(_installed_folders())
        or "/site-packages/" in path
        or "/dist-packages/" in path
        or ".dist-info/" in path
    ):
        return False
    return not any(path.startswith(f"{entry}/") and _is_installed_in(entry, path) for entry in sys.path if entry)


def _is_installed_in(folder: str, path: str) -> bool:
    """Whether the file is part of a package that was installed into this folder, as by `pip install --target`."""
    return path[len(folder) + 1 :].partition("/")[0] in _installed_names(folder)


@cache
def _installed_names(folder: str) -> set[str]:
    records = Path(folder).glob("*.dist-info/RECORD")
    return {re.split("[/,]", line)[0] for path in records for line in path.read_text(errors="replace").splitlines()}


class _SourceLoader(machinery.SourceFileLoader):
    """A loader that ignores bytecode. Python would trust that after an edit of the same size in the same second."""

    def get_code(self, fullname: str) -> CodeType | None:
        if not is_users(self.path):
            return super().get_code(fullname)
        return compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)


@cache
def _install_hooks() -> None:
    """Note each of the user's files as it is opened, for the rest of this worker's life.

    The plain way, to hash what is in `sys.modules` after a call, would leave stale verdicts. It misses the data files
    that a prover reads, and it would hash a file as it is after the call, not as it was loaded. Only an audit hook
    sees every `open`. The loader is replaced for the reason that `_SourceLoader` gives.
    """
    _installed_folders()  # now, since finding them may itself open files

    def on_event(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and not isinstance(arguments[0], int) and arguments[2] & os.O_ACCMODE == os.O_RDONLY:
            path = Path(os.fsdecode(arguments[0])).absolute()
            if is_users(str(path)) and path.is_file():
                note(path)

    loaders = (
        (machinery.ExtensionFileLoader, machinery.EXTENSION_SUFFIXES),
        (_SourceLoader, machinery.SOURCE_SUFFIXES),
        (machinery.SourcelessFileLoader, machinery.BYTECODE_SUFFIXES),
    )
    sys.path_hooks.insert(0, machinery.FileFinder.path_hook(*loaders))
    sys.path_importer_cache.clear()
    sys.addaudithook(on_event)
