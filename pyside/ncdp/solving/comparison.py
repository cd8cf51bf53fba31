"""Several engines on one problem."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from msgspec import UNSET

from ncdp.catalog.engine import Engine, description_of
from ncdp.catalog.naming import engine
from ncdp.display import Displayed
from ncdp.errors import Cause
from ncdp.formats.problem import Problem, Question
from ncdp.options import Options
from ncdp.solving.asking import claim_of
from ncdp.solving.confirming import bundled_answer, rests_on_trust, with_blame, with_evidence_of, with_truth
from ncdp.solving.lockstep import Divergence, Searches, compared_searches, divergence_of_record, record_of_divergence
from ncdp.solving.result import Result, has_evidence, provenance, record_of_result, result_of_record
from ncdp.storage import results as records
from ncdp.storage.records import json_of
from ncdp.storage.schemas import Variant
from ncdp_translations.formula import Formula

_TABLE_ATOMS = 22


@dataclass(frozen=True)
class Comparison(Displayed):
    """The engines' results for one question, in the order in which the engines were named.

    `referee` is a further result, asked for when engines differ and none of them shows an assignment. It is also
    kept where it contradicts the user's own engines, which all agree.
    A member of a family has its `family` and `size`. With `same_search`, it has the `divergence` of the searches.
    """

    input: str
    question: Question
    results: tuple[Result, ...]
    referee: Result | None = None
    family: str | None = None
    size: int | None = None
    _variants: tuple[Variant, ...] = field(default=(), repr=False, compare=False)
    _searches: Searches | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        """Whether at least two engines decided, and all is in agreement."""
        return self.exit_status == 0

    @property
    def divergence(self) -> Divergence | None:
        return self._searches.divergence if self._searches else None

    @property
    def same_search(self) -> bool | None:
        """None if that was not asked, or a limit was reached before the searches parted or ended."""
        return None if not self._searches or self._searches.reason else not self.divergence

    @property
    def witness(self) -> Result | None:
        """A result whose assignment passed the check."""
        results = (*self.results, *([] if self.referee is None else [self.referee]))
        return next((result for result in results if has_evidence(result)), None)

    @property
    def contradicted(self) -> tuple[str, ...]:
        """The engines that checked evidence speaks against. There is no vote."""
        wrong: tuple[str, ...] = ()
        if self.witness is not None:
            wrong = ("valid", "unsat")
        elif self.referee is not None and self.referee.decided:
            wrong = ("not_valid", "sat")
        return tuple(result.engine for result in self.results if result.exit_status == 4 or result.verdict in wrong)

    @property
    def agree(self) -> bool:
        return not self.contradicted and not _differ(self.results)

    @property
    def exit_status(self) -> int:
        """The status with which the command would end."""
        if refusal_of(self):
            return 2
        if not self.agree or self.divergence:
            return 4
        if self._searches and self._searches.reason:
            return 3
        return 0 if sum(result.decided and result.confirmed is not False for result in self.results) >= 2 else 3

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return json_of(record_of_comparison(self))


def refusal_of(comparison: Comparison) -> str | None:
    """Why the input, or an engine's file, could not be used."""
    return next((result.reason for result in comparison.results if result.cause == Cause.INPUT), None)


def searches_of(comparison: Comparison) -> Searches | None:
    return comparison._searches


def variants_of(comparison: Comparison) -> tuple[Variant, ...]:
    return comparison._variants


def with_variants(comparison: Comparison, variants: Iterable[Variant]) -> Comparison:
    return replace(comparison, _variants=tuple(variants))


def record_of_comparison(comparison: Comparison) -> records.Comparison:
    refusal, referee, searches = refusal_of(comparison), comparison.referee, comparison._searches
    return records.Comparison(
        input=comparison.input,
        question=None if refusal else comparison.question,
        agree=comparison.agree,
        contradicted=list(comparison.contradicted),
        results=list(map(record_of_result, comparison.results)),
        referee=None if referee is None else record_of_result(referee),
        family=comparison.family,
        size=comparison.size,
        verdict="error" if refusal else None,
        reason=refusal or None,
        divergence=record_of_divergence(searches.divergence) if searches else UNSET,
        same_steps=searches.steps if searches else None,
        search_reason=searches.reason if searches else None,
    )


def comparison_of_record(record: records.Comparison) -> Comparison:
    results = tuple(map(result_of_record, record.results))
    referee = result_of_record(record.referee) if record.referee else None
    comparison = Comparison(record.input, record.question or "valid", results, referee, record.family, record.size)
    if record.divergence is UNSET:
        return comparison
    searches = Searches(record.same_steps or 0, divergence_of_record(record.divergence), record.search_reason)
    return replace(comparison, _searches=searches)


def _differ(results: Sequence[Result]) -> bool:
    return len({result.verdict for result in results if result.decided}) > 1


def settled(problem: Problem, engines: Sequence[Engine], results: Sequence[Result], options: Options) -> Comparison:
    """Where the engines differ, find out who is wrong. One whose steps can be checked runs again, for the blame."""
    comparison = Comparison(problem.name, problem.question, tuple(results))
    if options.same_search and any(result.cause == Cause.SKIPPED for result in results):
        comparison = replace(comparison, _searches=Searches(0, reason="an engine was not run"))
    elif options.same_search:
        comparison = replace(comparison, _searches=compared_searches(problem, engines, options))
    if _differ(results) and comparison.witness is None:
        comparison = replace(comparison, referee=ask_referee(problem, options))
    comparison = _confirmed(comparison, engines, problem, options)
    blamed = (
        with_blame(result, one, problem, options) if one.label in comparison.contradicted else result
        for one, result in zip(engines, comparison.results, strict=True)
    )
    descriptions = (
        description_of(one, provenance(result).loaded) for one, result in zip(engines, results, strict=True)
    )
    return with_variants(replace(comparison, results=tuple(blamed)), descriptions)


def _confirmed(comparison: Comparison, engines: Sequence[Engine], problem: Problem, options: Options) -> Comparison:
    """Each engine's own verdict stays on show. A trusted one among them confirms the others at no cost."""
    results, referee = comparison.results, comparison.referee
    on_trust = [rests_on_trust(result, one) for result, one in zip(results, engines, strict=True)]
    if not any(on_trust):
        return comparison
    trusted = (result for result, is_word in zip(results, on_trust, strict=True) if result.decided and not is_word)
    if (truth := next(trusted, referee)) is None:
        truth = bundled_answer(problem, options)
        referee = truth if _differ([*results, truth]) else None
        results = tuple(with_evidence_of(each, truth) if each.verdict == truth.verdict else each for each in results)
    marked = (
        with_truth(result, truth) if is_word else result for result, is_word in zip(results, on_trust, strict=True)
    )
    return replace(comparison, results=tuple(marked), referee=referee)


def referee_for(formula: Formula, logic: str) -> str:
    """The engine that settles a dispute: the truth table while that is quick."""
    return "table" if len(formula.atoms) <= _TABLE_ATOMS and logic == "classical" else "cdcl"


def ask_referee(problem: Problem, options: Options) -> Result:
    plain = Options(options.timeout, options.memory, logic=options.logic)
    return claim_of(problem, engine(referee_for(problem.formula, options.logic)), plain)
