"""From a file or stream to its bytes: decompressed, and within the limit on size."""

import io
import re
from importlib import import_module
from pathlib import Path
from typing import IO

from ncdp.errors import InputError
from ncdp.formats import binary_aiger

MAX_BYTES = 200_000_000
COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz")
_COMPRESSIONS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", "lzma": rb"\xfd7zXZ\x00"}
_UNREAD = {
    rb"PK\x03\x04": "a zip archive or an office document: give the text file itself",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd: use gzip, bzip2 or xz, or unpack it",
    rb"(?s).{257}ustar": "a tar archive: unpack it, and give the folder",
    rb"%PDF-|\{\\rtf": "a PDF or rich text document: save the formula as plain text",
}
_CHUNK = 1 << 20


def bounded(stream: IO[bytes], name: str) -> bytes:
    data = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        if data.write(chunk) and data.tell() > MAX_BYTES:
            raise InputError(f"{name}: the content is larger than the limit of {MAX_BYTES // 10**6} MB")
    return data.getvalue()


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            return bounded(stream, str(path))
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def is_compressed(data: bytes) -> bool:
    return any(re.match(magic, data) for magic in _COMPRESSIONS.values())


def unpacked(data: bytes, name: str) -> bytes:
    for module, magic in _COMPRESSIONS.items():
        if re.match(magic, data):
            try:
                data = bounded(import_module(module).open(io.BytesIO(data)), name)
            except (InputError, MemoryError):
                raise
            except Exception as error:  # each module has errors of its own
                raise InputError(f"{name}: the compressed data is damaged or cut short: {error}") from None
            break
    for magic, what in _UNREAD.items():
        if re.match(magic, data):
            raise InputError(f"{name}: this is {what}")
    return binary_aiger.as_ascii(data, name) if binary_aiger.HEADER.match(data) else data
