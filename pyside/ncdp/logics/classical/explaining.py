"""Explaining a classical verdict: by the values of the subformulas, or by a short proof by cases."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ncdp.views.prose import (
    MAX_ROWS,
    Line,
    Prose,
    Words,
    keep_outermost,
    list_numbers,
)
from ncdp.views.text import spell_truth
from ncdp_translations.clausal.clauses import Signed, cases
from ncdp_translations.formula import Formula, is_literal, subformulas
from ncdp_translations.semantics import extend_rows

MAX_STEPS = 300
_MAX_DEPTH = 12
_MAX_WORK = 3_000_000
"""Literals looked at: a second or two."""


@dataclass(eq=False)
class Fact:
    """One row of a proof by cases.

    The `formula` has the `value`, by the meaning of a connective and the `reasons`. An assumption has none.
    """

    formula: Formula
    value: bool
    reasons: list["Fact"] = field(default_factory=list)


class Branch(NamedTuple):
    """One case of a proof.

    The first of the `facts` is assumed. Either the last `contradicts` an earlier one, or two `cases` follow.
    """

    facts: list[Fact]
    contradicts: Fact | None = None
    cases: tuple["Branch", ...] = ()

    def size(self) -> int:
        return len(self.facts) + sum(case.size() for case in self.cases)


class _TooLongError(Exception):
    pass


def find_case_analysis(formula: Formula, value: bool) -> Branch | None:
    """A proof by cases that the formula cannot have this value, or None if none is found that a person could read."""
    try:
        return _Analysis(formula).refuted(Fact(formula, value), 0)[0]
    except _TooLongError:
        return None


def _on_the_atom(signed: Signed) -> Signed:
    """That `~p` is true when p is false is not worth a step."""
    part, value = signed
    return (part.args[0], not value) if is_literal(part) and part.args else signed


class _Analysis:
    def __init__(self, formula: Formula) -> None:
        self.known: dict[Formula, Fact] = {}
        self.work = 0
        self.parts = subformulas(formula)
        self.clauses: dict[Signed, list[list[Signed]]] = defaultdict(list)  # by a value that shortens them
        for node in self.parts:
            for value in (True, False) if node.args and (node is formula or not is_literal(node)) else ():
                for case in cases(node, value):
                    clause = list(dict.fromkeys([(node, not value), *map(_on_the_atom, case)]))
                    for part, sign in clause:
                        self.clauses[part, not sign].append(clause)
        self.constants = [Fact(node, node.op == "true") for node in self.parts if node.op in ("true", "false")]

    def spread(self, facts: list[Fact]) -> Fact | None:
        """Add what the facts force. If the last then contradicts an earlier one, give that one."""
        for place, fact in enumerate(facts):
            if (earlier := self.known.setdefault(fact.formula, fact)).value != fact.value:
                del facts[place + 1 :]
                return earlier
            for clause in self.clauses[fact.formula, fact.value] if earlier is fact else ():
                self.work += len(clause)
                still_open = [(part, sign) for part, sign in clause if self._may_be(part, sign)]
                if len(still_open) <= 1:
                    part, sign = still_open[0] if still_open else next(s for s in clause if s[0] is not fact.formula)
                    if not still_open or part not in self.known:
                        reasons = [self.known[other] for other, its in clause if (other, its) != (part, sign)]
                        facts.append(Fact(part, sign, reasons))
            if self.work > _MAX_WORK:
                raise _TooLongError
        return None

    def _may_be(self, part: Formula, value: bool) -> bool:
        return part not in self.known or self.known[part].value == value

    def forget(self, facts: list[Fact]) -> None:
        for fact in facts:
            if self.known.get(fact.formula) is fact:
                del self.known[fact.formula]

    def refuted(self, assumption: Fact, depth: int) -> tuple[Branch, set[Fact]]:
        """Also gives all the facts that the branch rests on, the earlier ones included."""
        facts = [assumption, *(() if depth else self.constants)]
        contradicted = self.spread(facts)
        branch, used = (Branch([], contradicted), {facts[-1], contradicted}) if contradicted else self._by_cases(depth)
        self.forget(facts)
        for fact in reversed(facts):
            if fact in used:
                used.update(fact.reasons)
        own = [fact for fact in facts if fact in used or fact is assumption]
        branch = branch._replace(facts=own + branch.facts)
        if branch.size() > MAX_STEPS:
            raise _TooLongError
        return branch, used

    def _by_cases(self, depth: int) -> tuple[Branch, set[Fact]]:
        unknown = [part for part in self.parts if part not in self.known and part.op != "not"]
        if depth == _MAX_DEPTH or not unknown:
            raise _TooLongError
        part = max(unknown, key=self._promise)
        branches, all_used = [], set()
        for value in (True, False):
            assumption = Fact(part, value)
            branch, used = self.refuted(assumption, depth + 1)
            if assumption not in used:  # so the cases were needless
                return branch._replace(facts=branch.facts[1:]), used
            branches.append(branch)
            all_used |= used
        return Branch([], None, tuple(branches)), all_used

    def _promise(self, part: Formula) -> tuple[int, int]:
        """Best is a part whose cases both close at once, and soon. Else it is one whose cases force the most."""
        closing, sizes = 0, []
        for value in (True, False):
            facts = [Fact(part, value)]
            closing += self.spread(facts) is not None
            sizes.append(len(facts))
            self.forget(facts)
        return closing, -sum(sizes) if closing == 2 else sizes[0] * sizes[1]


def explain_values(formula: Formula, model: Mapping[str, bool]) -> Prose:
    order, values = subformulas(formula), dict[Formula, int]()
    extend_rows(values, order, model, 1)
    verdict = "satisfiable" if values[formula] else "not valid"
    prose = [Line([formula, f" is {verdict}: it is {spell_truth(values[formula])} when the atoms have these values."])]
    compound = [part for part in order if part.args]
    for parts, heading in (([part for part in order if part.name], ""), (compound, "The subformulas are then:")):
        shown, remark = keep_outermost(parts, MAX_ROWS)
        prose += [Line([heading])] if heading and parts else []
        prose += [*remark, *(Line([part], 0, reason=spell_truth(values[part])) for part in shown)]
    return prose


def explain_cases(analysis: Branch) -> Prose:
    formula, value = analysis.facts[0].formula, analysis.facts[0].value
    numbers: dict[Fact, int] = {}

    def rows(branch: Branch, depth: int) -> Iterator[Line]:
        for fact in branch.facts:
            numbers[fact] = len(numbers) + 1
            words: Words = [fact.formula, f" is {spell_truth(fact.value)}"]
            reason = f"by {list_numbers(sorted({numbers[one] for one in fact.reasons}))}" if fact.reasons else "always"
            if fact is branch.facts[0]:
                words, reason = (["Case: ", *words], "") if depth else (words, "supposed")
            if branch.contradicts and fact is branch.facts[-1]:
                reason += f"; contradicts {numbers[branch.contradicts]}"
            yield Line(words, depth, f"{numbers[fact]}.", reason)
        for case in branch.cases:
            yield from rows(case, depth + 1)

    ending = "Each case ends in a contradiction" if analysis.cases else "That is a contradiction"
    return [
        Line([formula, f" is {'unsatisfiable' if value else 'valid'}. Suppose that it is {spell_truth(value)}."]),
        *rows(analysis, 0),
        Line([f"{ending}, so it cannot be {spell_truth(value)}."]),
    ]
