"""From a file or stream to its bytes: decompressed, and within the limit on size."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from ncdp.errors import InputError
from ncdp.formats import binary_aiger

MAX_BYTES = 200_000_000
COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz")
_COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
"""Each format's own signature, and what opens it."""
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
    return any(re.match(signature, data) for signature in _COMPRESSIONS)


def unpacked(data: bytes, name: str) -> bytes:
    if opener := next((opener for signature, opener in _COMPRESSIONS.items() if re.match(signature, data)), None):
        try:
            data = bounded(opener(io.BytesIO(data)), name)
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            raise InputError(f"{name}: the compressed data is damaged or cut short: {error}") from None
    return binary_aiger.as_ascii(data, name) if binary_aiger.HEADER.match(data) else data
