"""A failure: one record, from the judge to the file."""

import re
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal, cast

from msgspec import Meta

from ncdp.basics.steps import Blame
from ncdp.basics.trials import Call, Trial
from ncdp.formats.problem import Problem, Question, change_problem, sequent_of, trial_of
from ncdp.formats.prover_files import problem_text
from ncdp.logics.logic import Truth
from ncdp.samples.formula_passes import measure
from ncdp.solving.lockstep import Divergence
from ncdp.storage.records import Count, Name, list_set_fields
from ncdp.tasks.messages import Transcript
from ncdp_translations.formula import Formula
from ncdp_translations.language import sides_of
from ncdp_translations.semantics import Kripke, Valuation, require_valuation

NO_PROOF = "it finds no proof, and it is valid"
_HOW = " | "
_OF_A_CAMPAIGN = ("number", "key", "case", "generator", "occurrences", "shrunk", "replay")
_ALWAYS_SHOWN = ("question", "evidence", "blame")


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A failure, with the smallest formula that was found for it. docs/testing.md describes the fields."""

    # Its place in a campaign. A finding of `shrink` has none.
    number: Count = field(default=0, repr=False, compare=False)
    key: str = field(default="", repr=False, compare=False)
    case: Count = field(default=0, repr=False, compare=False)
    generator: str = field(default="", repr=False, compare=False)
    occurrences: Count = field(default=0, repr=False, compare=False)
    shrunk: bool = field(default=False, repr=False, compare=False)

    # What went wrong. The `evidence` or `kripke` model has been checked, and is against the engine.
    kind: Name
    engine: Name
    formula: Formula
    detail: str
    question: Question = "valid"
    evidence: Valuation | None = None
    blame: Blame | None = None
    kripke: Kripke | None = None

    # What an external prover received and printed. For a target, the output is its traceback.
    file: str | None = field(default=None, repr=False)
    suffix: Literal[".cnf", ".p", ".smt2", ".icnf"] | None = field(default=None, repr=False, compare=False)
    output: str | None = field(default=None, repr=False)
    given: tuple[str, ...] | None = field(default=None, repr=False)  # in its own syntax: any premises, then the formula

    # What it takes to give the subject the same case again, besides the formula.
    format: Name = field(default="infix", repr=False, compare=False)
    declared: tuple[Annotated[str, Meta(pattern="^[1-9][0-9]{0,6}$")], ...] = field(
        default=(), repr=False, compare=False
    )
    premises: Annotated[int, Meta(ge=0, le=10**6)] = field(default=0, repr=False)  # if it stands for a sequent
    calls: tuple[Call, ...] | None = field(default=None, repr=False)
    over: tuple[Name, ...] | None = field(default=None, repr=False)
    seed: Count | None = field(default=None, repr=False)
    choices: tuple[str, ...] | None = field(default=None, repr=False)

    sometimes: tuple[Count, Count] | None = field(default=None, repr=False)  # it fails in so many of so many runs
    divergence: Divergence | None = field(default=None, repr=False)  # where its search parts from the `other` engine's
    other: Name | None = field(default=None, repr=False, compare=False)
    replay: str = field(default="", repr=False, compare=False)
    _gist: str = field(default="", repr=False, compare=False)

    def __post_init__(self) -> None:
        require_valuation(self.evidence)

    @property
    def text(self) -> str:
        """The problem in the format that it came in, with its question."""
        return problem_text(problem_of(self))

    @property
    def atoms(self) -> int:
        """How many atoms its formula has."""
        return len(self.formula.atoms)

    @property
    def engines(self) -> list[str]:
        """The labels of the engines that it takes to show it. The one that fails is the last."""
        return [self.other, self.engine] if self.other else [self.engine]

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        if not self.number:
            return list_set_fields(self, always=_ALWAYS_SHOWN)
        return list_set_fields(self, always=_ALWAYS_SHOWN + _OF_A_CAMPAIGN) | {"atoms": self.atoms}

    def take_place_of(self, earlier: "Finding") -> "Finding":
        """This finding, in the place that an earlier form of it has in a campaign."""
        return replace(self, **{name: getattr(earlier, name) for name in _OF_A_CAMPAIGN})


def new_finding(
    kind: str,
    engine: str,
    problem: Problem,
    detail: str,
    *,
    truth: Truth | None = None,
    blame: Blame | None = None,
    transcript: Transcript | None = None,
    gist: str = "",
) -> Finding:
    """A finding of this kind, which docs/testing.md lists.

    `truth` has the checked evidence that contradicts the engine.

    `gist` is what it has in common with its repeats, where that is not just its `detail` without the numbers.
    """
    truth, transcript = truth or Truth(None), transcript or Transcript()
    trial = trial_of(problem)
    return Finding(
        kind=kind,
        engine=engine,
        formula=problem.formula,
        detail=detail,
        question=problem.question,
        evidence=truth.assignment,
        blame=blame,
        kripke=truth.kripke,
        file=transcript.file,
        suffix=cast(Any, transcript.suffix or None),
        output=transcript.output,
        given=transcript.given,
        premises=_count_premises(problem),
        format=problem.format,
        declared=_find_unused_variable(problem),
        calls=trial.calls,
        over=trial.over,
        seed=transcript.trial.seed,
        choices=transcript.trial.choices,
        _gist=gist,
    )


def different_search(first: str, second: str, problem: Problem, divergence: Divergence) -> Finding:
    detail = f"it parts from {first} at step {divergence.step:,}"
    found = new_finding("different_search", second, problem, detail, gist="the steps differ")
    return replace(found, divergence=divergence, other=first)


def _count_premises(problem: Problem) -> int:
    sequent = sequent_of(problem)
    premises, conclusions = sides_of(problem.formula if sequent is None else sequent)
    return len(premises) if sequent is not None and len(conclusions) == 1 else 0


def _find_unused_variable(problem: Problem) -> tuple[str, ...]:
    """The highest variable that a DIMACS file declares, if it is unused. It stands for all the unused ones."""
    highest = max(problem.atoms, key=lambda name: (len(name), name), default=None)
    return (highest,) if problem.format == "dimacs" and highest and highest not in problem.formula.atoms else ()


def problem_of(finding: Finding) -> Problem:
    trial = Trial(finding.calls, finding.over, finding.seed, finding.choices)
    problem = Problem(finding.formula, finding.question, format=finding.format)
    if finding.premises:
        numbers = tuple(range(1, finding.premises + 1))
        problem = change_problem(problem, premises=numbers, conclusions=1)
    return change_problem(problem, declared=finding.declared, trial=trial)


def size_of(finding: Finding) -> int:
    """The finding's atom occurrences, with those of any assumptions."""
    return sum(len(literals) for _, literals in finding.calls) if finding.calls else measure(finding.formula)[0]


def key_of(finding: Finding) -> str:
    """A text that is equal for findings that look like the same fault.

    A blamed rule has one key for all its symptoms.
    """
    if finding.blame:
        return f"{finding.engine}: {finding.blame.rule}"
    symptom = f"{finding.engine}: {finding.kind}"
    return symptom if finding.kind == "hang" else f"{symptom}: {finding._gist or in_general(finding.detail)}"


def is_like(finding: Finding, key: str) -> bool:
    """Whether a finding has this key.

    A key of an earlier release does not say how it fails, and stands for every way.
    """
    return key == key_of(finding) or (not finding.blame and key == key_of(finding).partition(_HOW)[0])


def with_how(gist: str, how: str) -> str:
    return gist + _HOW + how


def in_general(detail: str) -> str:
    """A message without what differs from case to case: paths, terms and numbers, but not a signal's or status's."""
    return re.sub(r"(?<!signal )(?<!status )\b\w*\d+\b|\S*/\S+|[(\[].*", "", detail)[:120]
