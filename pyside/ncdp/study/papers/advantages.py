"""Experiments on the three advantages that Otten claims. Each changes one thing, and keeps the prover."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from ncdp.engines.clausal import ClauseForm
from ncdp.study.papers.tables import build_member
from ncdp_prolog import OWN_PROGRAM
from ncdp_translations.formula import Formula, atom, conjunction, disjunction


@dataclass(frozen=True)
class Contender:
    """One way to run a case. With a `clause_form`, the program gets the formula's clauses."""

    name: str
    formula: Callable[[str, int], Formula] = build_member
    without_beta: bool = False
    clause_form: ClauseForm | None = None


@dataclass(frozen=True)
class AdvantageTest:
    """A test of the claim that the first variant needs fewer inferences than each other one, on each case.

    `place` is where the paper makes the claim. A test without one is our own variation.
    """

    name: str
    place: str
    method: str
    cases: tuple[tuple[str, int], ...]
    variants: tuple[Contender, ...]

    @property
    def counts_translation(self) -> bool:
        return any(variant.clause_form for variant in self.variants)


def _guarded(count: int, distributed: bool) -> Formula:
    guards, body = [atom(f"g{index}") for index in range(1, count + 1)], build_member("pigeon", 3)
    clauses = [guard & body for guard in guards] if distributed else [disjunction(guards) & body]
    return disjunction([conjunction(~guard for guard in reversed(guards)), *clauses])


def _list_translations(keeps_contradictions: bool) -> tuple[Contender, ...]:
    forms = (ClauseForm("distributed", keeps_contradictions), ClauseForm("definitional", keeps_contradictions))
    return Contender("as written"), *(Contender(form.name, clause_form=form) for form in forms)


EXPERIMENTS = (
    AdvantageTest(
        "No clause form",
        "section 5, advantage 1",
        "The same program runs on the formula's matrix, on its distributive clause form and on its definitional one. "
        "Each count includes the translation, which does part of the search by deleting contradictory clauses.",
        (("ft", 6), ("ft", 8), ("samp", 6), ("samp", 8)),
        _list_translations(keeps_contradictions=False),
    ),
    AdvantageTest(
        "No clause form, with contradictory clauses kept",
        "",
        "The same, where the translations keep each clause that holds a literal and its complement.",
        (("ft", 6), ("ft", 8), ("samp", 6), ("samp", 8)),
        _list_translations(keeps_contradictions=True),
    ),
    AdvantageTest(
        "Matrix elimination",
        "section 5, advantage 2",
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
        "section 5, advantage 3",
        "The bundled program runs with and without its clause for beta splitting.",
        (("samp", 6), ("samp", 10), ("samp", 14)),
        (Contender("with"), Contender("without", without_beta=True)),
    ),
)

BETA_SPLITTING = EXPERIMENTS[-1]


def program_without_beta() -> str:
    program = OWN_PROGRAM.read_text(encoding="utf-8")
    return re.sub(r"^dp\([^\n]*% beta splitting\n.*?\.\n", "", program, flags=re.MULTILINE | re.DOTALL)
