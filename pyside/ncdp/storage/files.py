"""The writing gate, which every output passes.

ncdp replaces a file that the user named as an output, or its own earlier output for the same job. It never replaces an
input, or anything else. Files are written whole or not at all.
"""

import contextlib
import errno
import fcntl
import os
import re
import shutil
import signal
import stat
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from ncdp.basics.errors import InputError

FileName = str | os.PathLike[str]
_BEGINNING_BYTES = 4096
_ENDING_SIGNALS = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP}


def is_special(path: Path) -> bool:
    """Whether a file can be written to but not replaced, as /dev/stdout can."""
    return path.exists() and (not path.is_file() or path.absolute().parent in (Path("/dev"), Path("/dev/fd")))


def require_apart(outputs: Iterable[FileName], inputs: Iterable[FileName], whose: str = "the input") -> None:
    """Refuse an output that is one of the inputs, under any spelling or link."""
    existing = {identity: output for output in outputs if (identity := _identity(output))}
    for path in inputs if existing else ():
        if output := existing.get(_identity(path) or (0, 0)):
            raise InputError(f"{output}: writing it would replace {whose} {path}; choose another name")


def require_own(paths: Iterable[Path]) -> None:
    """Refuse if one of these files exists. ncdp has chosen their names, and knows that it has not written them."""
    if path := next((path for path in paths if path.exists()), None):
        raise InputError(
            f"{path}: ncdp did not write this file for this job, and would replace it; move it, or choose another place"
        )


def require_distinct(outputs: Iterable[FileName]) -> None:
    paths = [Path(output).resolve() for output in outputs]
    if twice := next((path for path in paths if paths.count(path) > 1), None):
        raise InputError(f"{twice}: two outputs have this name, and each needs a file of its own")


def require_kind(path: Path, start: bytes, kind: str) -> None:
    """Refuse to replace a file unless it is empty, or begins as the pattern `start` says."""
    if path.is_file() and not is_special(path):
        with _blame_path(path), path.open("rb") as stream:
            beginning = stream.read(_BEGINNING_BYTES)
        if beginning and not re.match(start, beginning):
            raise InputError(f"{path}: this is not {kind}, and would be replaced by one; choose another name")


def require_same(contents: Mapping[Path, bytes]) -> None:
    """Refuse if one of these files has other content. ncdp has chosen their names, and knows them only by that."""
    require_own(path for path, content in contents.items() if not (path.is_file() and path.read_bytes() == content))


def require_creatable(path: Path) -> None:
    """Refuse a path that cannot be written, before the work whose result is to go there."""
    with _blame_path(path):
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
        tempfile.TemporaryFile(dir=_beside(path, "partial").parent).close()


def _identity(path: FileName) -> tuple[int, int] | None:
    """The device and inode of a regular file. A terminal or a pipe has none, since it may be both read and written."""
    try:
        status = Path(path).resolve().stat()
    except (OSError, ValueError, RuntimeError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def _beside(path: Path, ending: str) -> Path:
    folder = Path(tempfile.gettempdir()) if is_special(path) else path.resolve().parent
    return folder / f".ncdp-{os.urandom(8).hex()}.{ending}"


@contextlib.contextmanager
def _blame_path(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


@contextlib.contextmanager
def stage_files(paths: Sequence[Path]) -> Iterator[list[Path]]:
    """Give other files to write. They take these files' places together, once all of them are on the disk."""
    partials = [_beside(path, "partial") for path in paths]
    try:
        for path, partial in zip(paths, partials, strict=True):
            with _blame_path(path):
                if path.is_dir():
                    raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
                partial.touch(mode=0o600 if path.exists() else 0o666, exist_ok=False)
        yield partials
        for path, partial in zip(paths, partials, strict=True):
            with _blame_path(path):
                _finish(partial, path)
        _put_in_place({partial: path for path, partial in zip(paths, partials, strict=True) if not is_special(path)})
    finally:
        for partial in partials:
            with contextlib.suppress(OSError):
                partial.unlink()


def _finish(partial: Path, path: Path) -> None:
    with partial.open("rb") as written:
        if is_special(path):
            with path.open("ab") as stream:
                shutil.copyfileobj(written, stream)
            return
        os.fsync(written.fileno())
    if path.exists():
        old = path.stat()
        with contextlib.suppress(PermissionError):
            os.chown(partial, old.st_uid, old.st_gid)
        partial.chmod(stat.S_IMODE(old.st_mode))


def _put_in_place(targets: Mapping[Path, Path]) -> None:
    """Rename the files. No signal comes between the renamings, and if one fails, the earlier ones are undone."""
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, _ENDING_SIGNALS)
    earlier: dict[Path, Path | None] = {}
    try:
        for partial, path in targets.items():
            target = path.resolve()
            with _blame_path(path):
                earlier[target] = _keep_copy(target) if len(targets) > 1 else target
                partial.replace(target)
    except OSError:
        for target, kept in earlier.items():
            with contextlib.suppress(OSError):
                if kept is None:
                    target.unlink()
                else:
                    kept.replace(target)
        raise
    finally:
        for target, kept in earlier.items():
            if kept is not None and kept != target:
                kept.unlink(missing_ok=True)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _keep_copy(target: Path) -> Path | None:
    """A second name for the file's present content, if it has any."""
    if not target.exists():
        return None
    kept = _beside(target, "earlier")
    try:
        kept.hardlink_to(target)
    except OSError:  # not every file system has links
        shutil.copy2(target, kept)
    return kept


def write_files(contents: Mapping[Path, str | bytes], inputs: Iterable[FileName] = ()) -> None:
    """All of the files, or none."""
    require_apart(contents, inputs)
    with stage_files(list(contents)) as partials:
        for (path, content), partial in zip(contents.items(), partials, strict=True):
            with _blame_path(path):
                partial.write_bytes(
                    content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
                )


def write_file(path: FileName, content: str | bytes, inputs: Iterable[FileName] = ()) -> None:
    write_files({Path(path): content}, inputs)


@contextlib.contextmanager
def exclusive(folder: Path) -> Iterator[None]:
    """Make the folder, and keep other runs out of it. The lock ends with the process, however that ends."""
    folder.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{folder}: another run is using this folder") from None
        yield
    finally:
        os.close(descriptor)
