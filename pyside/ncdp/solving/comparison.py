"""Several engines on one problem."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ncdp.basics.errors import Cause
from ncdp.catalog.engine import Engine, Variant, describe_engine
from ncdp.catalog.listings import BUNDLED
from ncdp.catalog.naming import engine
from ncdp.formats.problem import Problem, Question
from ncdp.logics.logic import Logic
from ncdp.solving import text
from ncdp.solving.asking import ask_engine
from ncdp.solving.confirming import ask_bundled_engine, rests_on_trust, with_blame, with_evidence_of, with_truth
from ncdp.solving.lockstep import Divergence, compare_searches
from ncdp.solving.result import Result, has_evidence, provenance
from ncdp.storage.records import Count, Name, list_set_fields
from ncdp.tasks.options import Options
from ncdp.views.text import shorten_paths
from ncdp_translations.formula import Formula

_TABLE_ATOMS = 22


@dataclass(frozen=True)
class Comparison:
    """The engines' results for one question, in the order in which the engines were named.

    `referee` is a further result, asked for when engines differ and none of them shows an assignment. It is also
    kept where it contradicts the user's own engines, which all agree.
    A file has a short `name` for tables, and a member of a family has its `family` and `size`. A stored comparison
    whose input was refused has no `question`.

    If the searches were compared, `same_steps` counts the steps that they share. After those comes their `divergence`,
    or a limit that `search_reason` names, or the end of both.
    """

    input: str
    question: Question | None
    results: tuple[Result, ...]
    referee: Result | None = None
    name: Name | None = None
    family: Name | None = None
    size: Count | None = None
    divergence: Divergence | None = field(default=None, repr=False)
    same_steps: Count | None = field(default=None, repr=False)
    search_reason: str | None = field(default=None, repr=False)
    _variants: tuple[Variant, ...] = field(default=(), repr=False, compare=False)

    def _repr_html_(self) -> str:
        return text.show_comparisons_in_html([self], name_programs([self]))

    def __bool__(self) -> bool:
        """Whether all is in agreement, and at least two engines decided, or the only one."""
        return self.exit_status == 0 and any(result.decided for result in self.results)

    @property
    def reason(self) -> str | None:
        """Why the input or an engine's file was refused, if it was."""
        return next((result.reason for result in self.results if result.cause == Cause.INPUT), None)

    @property
    def verdict(self) -> str | None:
        """This is "error" for a comparison that was refused. Any other has only its engines' verdicts."""
        return "error" if self.reason else None

    @property
    def same_search(self) -> bool | None:
        """Whether the searches were the same. None if that was not asked, or a limit came first."""
        return None if self.same_steps is None or self.search_reason else not self.divergence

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
        if self.reason:
            return 2
        if not self.agree or self.divergence:
            return 4
        if self.search_reason:
            return 3
        if len(self.results) == 1:  # a benchmark, in which reaching a limit is a measurement too
            (only,) = self.results
            return 3 if only.verdict == "error" or only.confirmed is False else 0
        return 0 if sum(result.decided and result.confirmed is not False for result in self.results) >= 2 else 3

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        question = None if self.reason else self.question
        head = {"input": self.input, "question": question, "agree": self.agree, "contradicted": [*self.contradicted]}
        fields = list_set_fields(self, always=[] if self.same_steps is None else ["divergence"])
        refusal = {"verdict": self.verdict, "reason": self.reason} if self.reason else {}
        return head | {name: value for name, value in fields.items() if name not in head} | refusal


def variants_of(comparison: Comparison) -> tuple[Variant, ...]:
    return comparison._variants


def with_variants(comparison: Comparison, variants: Iterable[Variant]) -> Comparison:
    return replace(comparison, _variants=tuple(variants))


def name_programs(comparisons: Iterable[Comparison]) -> dict[str, str]:
    """The Prolog program or the file of rules that each engine ran on, in words. Other engines are left out."""
    layers: dict[str, tuple[str, ...]] = {}
    for comparison in comparisons:
        variants = {variant["label"]: variant for variant in variants_of(comparison)}
        for result in (each for each in comparison.results if each.cause not in (Cause.SKIPPED, Cause.INPUT)):
            program, variant = result.program, variants.get(result.engine)
            if not program and variant and variant["procedure"] == "otten":
                program = variant["settings"].get("listing") or BUNDLED  # early results have no `program`
            if program:
                layers[result.engine] = max(layers.get(result.engine, ()), (program, *result.laid_over[::-1]), key=len)
    short = shorten_paths({layer for each in layers.values() for layer in each}, keeps_endings=True)
    short[BUNDLED] = "the bundled otten.pl"
    return {engine: " over ".join(short[layer] for layer in each) for engine, each in layers.items()}


def _differ(results: Sequence[Result]) -> bool:
    return len({result.verdict for result in results if result.decided}) > 1


def settle_comparison(
    problem: Problem, engines: Sequence[Engine], results: Sequence[Result], options: Options
) -> Comparison:
    """Where the engines differ, find out who is wrong. One whose steps can be checked runs again, for the blame."""
    comparison = Comparison(problem.name, problem.question, tuple(results))
    if options.same_search and any(result.cause == Cause.SKIPPED for result in results):
        comparison = replace(comparison, same_steps=0, search_reason="an engine was not run")
    elif options.same_search:
        comparison = replace(comparison, **compare_searches(problem, engines, options)._asdict())
    if _differ(results) and comparison.witness is None:
        comparison = replace(comparison, referee=ask_referee(problem, options))
    comparison = _confirm_results(comparison, engines, problem, options)
    blamed = (
        with_blame(result, one, problem, options) if one.label in comparison.contradicted else result
        for one, result in zip(engines, comparison.results, strict=True)
    )
    descriptions = (
        describe_engine(one, provenance(result).loaded) for one, result in zip(engines, results, strict=True)
    )
    return with_variants(replace(comparison, results=tuple(blamed)), descriptions)


def _confirm_results(
    comparison: Comparison, engines: Sequence[Engine], problem: Problem, options: Options
) -> Comparison:
    """Confirm the verdicts that rest on trust.

    Each stays on show, and a trusted engine confirms the others at no cost.
    """
    results, referee = comparison.results, comparison.referee
    on_trust = [rests_on_trust(result, one) for result, one in zip(results, engines, strict=True)]
    if not any(on_trust):
        return comparison
    trusted = (result for result, is_word in zip(results, on_trust, strict=True) if result.decided and not is_word)
    if (truth := next(trusted, referee)) is None:
        truth = ask_bundled_engine(problem, options)
        referee = truth if _differ([*results, truth]) else None
        results = tuple(with_evidence_of(each, truth) if each.verdict == truth.verdict else each for each in results)
    marked = (
        with_truth(result, truth) if is_word else result for result, is_word in zip(results, on_trust, strict=True)
    )
    return replace(comparison, results=tuple(marked), referee=referee)


def referee_for(formula: Formula, logic: Logic) -> str:
    """The engine that settles a dispute: the truth table while that is quick."""
    rows = (len(logic.values) or 2) ** len(formula.atoms)
    return "table" if rows <= 2**_TABLE_ATOMS and not logic.has_worlds else "cdcl"


def ask_referee(problem: Problem, options: Options) -> Result:
    plain = Options(options.timeout, options.memory, logic=options.logic)
    return ask_engine(problem, engine(referee_for(problem.formula, options.logic)), plain)
