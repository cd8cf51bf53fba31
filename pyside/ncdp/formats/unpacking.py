"""From a file or stream to the bytes that a reader takes: decompressed, within the size limit, and not binary AIGER."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from ncdp.basics.errors import InputError

HEADER = re.compile(rb"aig((?: [0-9]{1,18}){5,9})[ \r]*\n")
_MAX_INPUTS = 10_000_000
"""They take no room in the file."""
_DIGIT_BITS = 7
_MORE_FOLLOWS = 1 << _DIGIT_BITS
_MAX_BITS = 64
MAX_BYTES = 200_000_000
COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz")
_COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
"""Each format's own signature, and what opens it."""
_CHUNK = 1 << 20


def as_ascii(data: bytes, name: str) -> bytes:
    """The ASCII twin of a binary AIGER file.

    Inputs and gates are numbered in order, and a gate's operands are two differences.
    """
    header = HEADER.match(data)
    assert header
    _, inputs, latches, outputs, gates, *properties = map(int, header[1].split())
    lines = [b"aag" + header[1] + b"\n"]
    if latches or any(properties[2:]):  # the reader refuses these by their name
        return lines[0]
    if inputs > _MAX_INPUTS:
        raise InputError(f"{name}:1: {inputs:,} inputs are over the limit of {_MAX_INPUTS:,}")
    stream = io.BytesIO(data)
    stream.seek(header.end())
    lines += [b"%d\n" % (2 * variable) for variable in range(1, inputs + 1)]
    lines += [stream.readline() for _ in range(min(outputs + sum(properties), len(data)))]
    for variable in range(inputs + 1, inputs + gates + 1):
        first = 2 * variable - _number(stream, name)
        second = first - _number(stream, name)
        if second < 0 or first == 2 * variable:
            raise InputError(f"{name}: byte {stream.tell()}: an operand of gate {2 * variable} is no earlier signal")
        lines.append(b"%d %d %d\n" % (2 * variable, first, second))
    symbols = re.split(rb"(?m)^c(?![0-9])", stream.read(), maxsplit=1)[0]  # ABC keeps binary data in the comment
    return b"".join([*lines, symbols])


def _number(stream: io.BytesIO, name: str) -> int:
    """Seven bits to a byte, the lowest first."""
    number = 0
    for shift in range(0, _MAX_BITS, _DIGIT_BITS):
        if not (byte := stream.read(1)):
            raise InputError(f"{name}: byte {stream.tell()}: the file ends before the gates that its header declares")
        number |= byte[0] % _MORE_FOLLOWS << shift
        if byte[0] < _MORE_FOLLOWS:
            return number
    raise InputError(f"{name}: byte {stream.tell()}: this number is too long")


def read_within_limit(stream: IO[bytes], name: str) -> bytes:
    data = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        if data.write(chunk) and data.tell() > MAX_BYTES:
            raise InputError(f"{name}: the content is larger than the limit of {MAX_BYTES // 10**6} MB")
    return data.getvalue()


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            return read_within_limit(stream, str(path))
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def is_compressed(data: bytes) -> bool:
    return any(re.match(signature, data) for signature in _COMPRESSIONS)


def decompress(data: bytes, name: str) -> bytes:
    if opener := next((opener for signature, opener in _COMPRESSIONS.items() if re.match(signature, data)), None):
        try:
            data = read_within_limit(opener(io.BytesIO(data)), name)
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            raise InputError(f"{name}: the compressed data is damaged or cut short: {error}") from None
    return as_ascii(data, name) if HEADER.match(data) else data
