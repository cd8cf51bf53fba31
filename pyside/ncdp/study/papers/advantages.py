"""Experiments on the three advantages that Otten claims. Each changes one thing, and keeps the prover."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from ncdp.study.papers.tables import build_member
from ncdp_prolog import OWN_PROGRAM
from ncdp_translations.clausal.definitional import plaisted_greenbaum
from ncdp_translations.clausal.distribution import cnf
from ncdp_translations.formula import Formula, atom, conjunction, disjunction


@dataclass(frozen=True)
class Contender:
    name: str
    formula: Callable[[str, int], Formula]
    without_beta: bool = False


@dataclass(frozen=True)
class AdvantageTest:
    """A test of the claim that the first variant needs fewer inferences than each other one, on each case."""

    name: str
    method: str
    cases: tuple[tuple[str, int], ...]
    variants: tuple[Contender, ...]


def _guarded(count: int, distributed: bool) -> Formula:
    guards, body = [atom(f"g{index}") for index in range(1, count + 1)], build_member("pigeon", 3)
    clauses = [guard & body for guard in guards] if distributed else [disjunction(guards) & body]
    return disjunction([conjunction(~guard for guard in reversed(guards)), *clauses])


EXPERIMENTS = (
    AdvantageTest(
        "No clause form",
        "The same program runs on the formula, on its distributive clause form and on its definitional one. Only "
        "the search is counted, not the translation, which does part of it by deleting contradictory clauses.",
        (("ft", 6), ("ft", 8), ("samp", 6), ("samp", 8)),
        (
            Contender("as written", build_member),
            Contender("distributed", lambda name, n: cnf(~build_member(name, n)).negation()),
            Contender("definitional", lambda name, n: plaisted_greenbaum(~build_member(name, n)).negation()),
        ),
    ),
    AdvantageTest(
        "No clause form, with contradictory clauses kept",
        "The same, where the translations keep each clause that holds a literal and its complement.",
        (("ft", 6), ("ft", 8), ("samp", 6), ("samp", 8)),
        (
            Contender("as written", build_member),
            Contender("distributed", lambda name, n: cnf(~build_member(name, n), keep_tautologies=True).negation()),
            Contender("definitional", lambda name, n: plaisted_greenbaum(~build_member(name, n), True).negation()),
        ),
    ),
    AdvantageTest(
        "Matrix elimination",
        "The paper's own pair of matrices: (g1 | ... | gn) & M, where one true guard deletes all the others, and "
        "(g1 & M) | ... | (gn & M), where it does not. M is pigeon 3, and a first clause covers the case of no guard.",
        (("guards", 3), ("guards", 5), ("guards", 7)),
        (
            Contender("nested", lambda name, n: _guarded(n, False)),
            Contender("multiplied out", lambda name, n: _guarded(n, True)),
        ),
    ),
    AdvantageTest(
        "Beta splitting",
        "The bundled program runs with and without its clause for beta splitting.",
        (("samp", 6), ("samp", 10), ("samp", 14)),
        (Contender("with", build_member), Contender("without", build_member, without_beta=True)),
    ),
)


def program_without_beta() -> str:
    program = OWN_PROGRAM.read_text(encoding="utf-8")
    return re.sub(r"^dp\([^\n]*% beta splitting\n.*?\.\n", "", program, flags=re.MULTILINE | re.DOTALL)
