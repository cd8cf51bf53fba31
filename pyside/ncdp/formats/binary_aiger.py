"""Binary AIGER as its ASCII twin, which one reader then takes. Biere's format report defines both."""

import io
import re

from ncdp.errors import InputError

HEADER = re.compile(rb"aig((?: [0-9]{1,18}){5,9})[ \r]*\n")
_MAX_INPUTS = 10_000_000
"""They take no room in the file."""
_DIGIT_BITS = 7
_MORE_FOLLOWS = 1 << _DIGIT_BITS
_MAX_BITS = 64


def as_ascii(data: bytes, name: str) -> bytes:
    """Inputs are numbered in order, and so are gates. Each gate gives its operands as two differences."""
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
