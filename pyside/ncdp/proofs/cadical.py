"""CaDiCaL's refutation with its hints, cut down to the steps that it needs.

python-sat offers only DRAT. But CaDiCaL takes its options from the environment too, and then writes binary LRAT to the
same file. Numbers stay in that encoding, as *codes*, since they are only ever looked up.
"""

import os
import re
from collections.abc import Iterable, Sequence
from itertools import count
from typing import NamedTuple

from ncdp.proofs.writer import UncertifiedError

Code = bytes
codes_in = re.compile(rb"[\x80-\xff]*[\x01-\x7f]").findall
_OPTION = "CADICAL_LRAT"


class Derived(NamedTuple):
    """A clause with its `literals` and `hints`, each a run of codes. It is the last to use the clauses `spent`."""

    name: Code
    literals: bytes
    hints: bytes
    spent: Iterable[Code]


class Refutation(NamedTuple):
    """`given` has the places of the clauses that are used. The last of the `steps`, if there is any, is empty."""

    given: dict[Code, int]
    steps: list[Derived]


def code_of(number: int) -> Code:
    rest, code = 2 * abs(number) + (number < 0), bytearray()
    while rest > 127:
        code.append(rest & 127 | 128)
        rest >>= 7
    return bytes((*code, rest))


def refutation_of(clauses: Sequence[Sequence[int]]) -> Refutation | None:
    """None if they have a model."""
    if (empty := next((place for place, clause in enumerate(clauses) if not clause), None)) is not None:
        return Refutation({b"": empty}, [])
    if (proof := _lrat(clauses)) is None:
        return None
    derived: dict[Code, tuple[bytes, bytes]] = {}
    records = iter(proof.split(b"\0"))
    last = None
    for record in (record for record in records if record[:1] == b"a"):
        name = codes_in(record, 1, 12)[0]
        derived[name] = record[1 + len(name) :], next(records)
        last = last or (None if derived[name][0] else name)
    needed, steps = {last}, []
    for name, (literals, hints) in reversed(derived.items()):
        if name in needed:
            spent = set(codes_in(hints)) - needed
            needed |= spent
            steps.append(Derived(name, literals, hints, tuple(spent)))
    names = (name for name in map(code_of, count(1)) if name not in derived)  # it numbers both kinds as they come
    given = {name: place for place, name in zip(range(len(clauses)), names, strict=False) if name in needed}
    if last is None or len(given) + len(steps) != len(needed):
        raise UncertifiedError("this build of CaDiCaL gives no refutation by unit propagation with hints")
    return Refutation(given, steps[::-1])


def _lrat(clauses: Sequence[Sequence[int]]) -> bytes | None:
    import pysolvers
    from pysat.solvers import Cadical300

    os.environ[_OPTION] = "1"
    try:
        solver = Cadical300(with_proof=True)
    finally:
        del os.environ[_OPTION]
    with solver:
        for clause in clauses:
            solver.add_clause(clause)
        if solver.solve():
            return None
        pysolvers.flushpr(solver.prfp)
        solver.prfile.seek(0)
        proof: bytes = solver.prfile.read()
    return proof
