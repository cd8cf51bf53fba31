"""Reading the proofs of SAT solvers: DRAT and LRAT, each as text or binary."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ncdp.proofs.checker import WrongProofError

_WORD = re.compile(rb"(?P<comment>(?<!\S)(?:c|o proof DRUP\b)[^\r\n]*)|(?P<end>\r\n?|\n)|\S+")
_OTHER_FORMATS = {"FRAT": rb"o[^\0]*\0|(?:c[^\r\n]*|\s)*+o\s+[0-9]", "VeriPB": rb"\s*pseudo-Boolean proof"}
_NUMBER = re.compile(rb"0|-?[1-9][0-9]{0,17}")
_LONGEST_NUMBER_BITS = 63


class SolverStep(NamedTuple):
    """The `line` of a binary proof is the number of its step.

    An addition has its clause as `numbers`; in LRAT also a `name` and `hints`. A deletion has a clause, or names.
    """

    line: int
    is_deletion: bool
    numbers: list[int]
    name: int = 0
    hints: list[int] = []  # noqa: RUF012 - it is never changed


def is_binary(data: bytes) -> bool:
    """Every binary step ends with a zero byte."""
    return data[:1] in (b"a", b"d") and b"\0" in data


def is_blank(data: bytes) -> bool:
    """Clauses that units refute need no step."""
    return all(word.lastgroup for word in _WORD.finditer(data))


def other_format(data: bytes) -> str | None:
    return next((name for name, start in _OTHER_FORMATS.items() if re.match(start, data)), None)


def steps_in(data: bytes, has_hints: bool) -> Iterator[SolverStep]:
    """Raises `WrongProofError` where it cannot be read."""
    return (_binary_steps if is_binary(data) else _text_steps)(data, has_hints)


def _text_steps(data: bytes, has_hints: bool) -> Iterator[SolverStep]:
    line, is_deletion, lists = 1, False, [list[int]()]
    for word in _WORD.finditer(data):
        if word.lastgroup:
            line += word.lastgroup == "end"
        elif word[0] == b"d" and not is_deletion and list(map(len, lists)) == [has_hints]:
            is_deletion = True
        elif not _NUMBER.fullmatch(word[0]):
            raise WrongProofError(line, f"expected a number, found {word[0][:20].decode(errors='replace')!r}")
        elif number := int(word[0]):
            lists[-1].append(number)
        elif has_hints and not is_deletion and len(lists) == 1:
            lists.append([])
        else:
            yield _step(line, is_deletion, lists, has_hints)
            is_deletion, lists = False, [[]]
    if is_deletion or lists != [[]]:
        raise WrongProofError(line, "the last step has no closing 0")


def _binary_steps(data: bytes, has_hints: bool) -> Iterator[SolverStep]:
    """A number n is 2n or -2n + 1, in groups of seven bits."""
    rest = iter(data)

    def numbers(line: int) -> list[int]:
        found, value, shift = list[int](), 0, 0
        for byte in rest:
            value, shift = value | (byte & 127) << shift, shift + 7
            if shift > _LONGEST_NUMBER_BITS or (value, byte) == (1, 1):
                raise WrongProofError(line, "this is no number of a binary proof")
            if byte < 128 and not value:
                return found
            if byte < 128:
                found.append(-(value >> 1) if value & 1 else value >> 1)
                value = shift = 0
        raise WrongProofError(line, "the last step has no closing 0")

    for line, letter in enumerate(rest, 1):
        if letter not in b"ad":
            raise WrongProofError(line, "a binary step begins with 'a' or 'd'")
        if letter == ord("d"):
            yield SolverStep(line, True, numbers(line))
        else:
            yield _step(line, False, [numbers(line) for _ in range(1 + has_hints)], has_hints)


def _step(line: int, is_deletion: bool, lists: list[list[int]], has_hints: bool) -> SolverStep:
    if not has_hints:
        return SolverStep(line, is_deletion, lists[0])
    if not lists[0] or lists[0][0] < 0:
        raise WrongProofError(line, "a step of LRAT begins with its positive number")
    return SolverStep(line, is_deletion, lists[0][1:], lists[0][0], lists[-1])
