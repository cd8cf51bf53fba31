"""A failure: one record, from the judge to the file."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

from ncdp.differential.judging import Truth
from ncdp.differential.measures import measure
from ncdp.formats.problem import Problem, Question, changed, trial_of
from ncdp.formats.prover_files import problem_text
from ncdp.formats.reading import written_formula
from ncdp.messages import Transcript
from ncdp.solving.lockstep import Divergence, divergence_of_record, record_of_divergence
from ncdp.steps import Blame
from ncdp.storage import campaigns as records
from ncdp.storage.records import json_of
from ncdp.storage.schemas import kripke_model, stored_worlds
from ncdp.trials import Call, Trial
from ncdp_translations.formula import Formula
from ncdp_translations.intuitionistic.kripke import Kripke
from ncdp_translations.notation import with_sharing
from ncdp_translations.semantics import Model

_HOW = " | "


@dataclass(frozen=True)
class Finding:
    """A failure with the smallest formula found for it. `evidence` or `kripke` is checked, and is against the engine.

    `file` is the text that an external prover received, and `output` what it printed, or a target's traceback.
    It may take these `calls`, a count `over` these atoms, or a command with this `seed` and these `choices`. If it
    fails only `sometimes`, that is in how many of how many further runs. A different search has its `divergence`.
    """

    kind: str
    engine: str
    formula: Formula
    detail: str
    question: Question = "valid"
    evidence: Model | None = None
    blame: Blame | None = None
    kripke: Kripke | None = None
    file: str | None = field(default=None, repr=False)
    output: str | None = field(default=None, repr=False)
    _suffix: str = field(default="", repr=False, compare=False)
    _format: str = field(default="infix", repr=False, compare=False)
    _declared: tuple[str, ...] = field(default=(), repr=False, compare=False)
    _gist: str = field(default="", repr=False, compare=False)
    calls: tuple[Call, ...] | None = field(default=None, repr=False)
    over: tuple[str, ...] | None = field(default=None, repr=False)
    seed: int | None = field(default=None, repr=False)
    choices: tuple[str, ...] | None = field(default=None, repr=False)
    sometimes: tuple[int, int] | None = field(default=None, repr=False)
    divergence: Divergence | None = field(default=None, repr=False)
    _other: str = field(default="", repr=False, compare=False)

    @property
    def text(self) -> str:
        """The problem in the format that it came in, with its question."""
        return problem_text(problem_of(self))

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        fields = json_of(record_of_entry(Entry(0, "", 0, "", self)))
        return {name: value for name, value in fields.items() if name not in records.ONLY_IN_A_CAMPAIGN}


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
    """docs/testing.md lists the kinds. `truth` has the checked evidence that contradicts the engine.

    `gist` is what it has in common with its repeats, where that is not just its `detail` without the numbers.
    """
    truth, transcript = truth or Truth(None), transcript or Transcript()
    return Finding(
        *(kind, engine, problem.formula, detail, problem.question, truth.assignment, blame, truth.kripke),
        *(transcript.file, transcript.output, transcript.suffix, problem.format, _unused(problem), gist),
        *trial_of(problem)._replace(seed=transcript.trial.seed, choices=transcript.trial.choices),
    )


def different_search(first: str, second: str, problem: Problem, divergence: Divergence) -> Finding:
    detail = f"it parts from {first} at step {divergence.step:,}"
    found = new_finding("different_search", second, problem, detail, gist="the steps differ")
    return replace(found, divergence=divergence, _other=first)


def _unused(problem: Problem) -> tuple[str, ...]:
    """Of the variables that DIMACS declares, the highest stands for all."""
    highest = max(problem.atoms, key=lambda name: (len(name), name), default=None)
    return (highest,) if problem.format == "dimacs" and highest and highest not in problem.formula.atoms else ()


def problem_of(finding: Finding) -> Problem:
    trial = Trial(finding.calls, finding.over, finding.seed, finding.choices)
    problem = Problem(finding.formula, finding.question, format=finding._format)
    return changed(problem, declared=finding._declared, trial=trial)


def size_of(finding: Finding) -> int:
    """Its atom occurrences, with those of any assumptions."""
    return sum(len(literals) for _, literals in finding.calls) if finding.calls else measure(finding.formula)[0]


def engines_of(finding: Finding) -> list[str]:
    """The labels of those that it takes to show it. Its own is the last."""
    return [*filter(None, [finding._other]), finding.engine]


def file_suffix(finding: Finding) -> str:
    return finding._suffix


def key_of(finding: Finding) -> str:
    """Equal for findings that look like the same fault. A blamed rule has one key for all its symptoms."""
    if finding.blame:
        return f"{finding.engine}: {finding.blame.rule}"
    symptom = f"{finding.engine}: {finding.kind}"
    return symptom if finding.kind == "hang" else f"{symptom}: {finding._gist or in_general(finding.detail)}"


def is_like(finding: Finding, key: str) -> bool:
    """A key of an earlier release does not say how it fails, and so stands for every way."""
    return key == key_of(finding) or (not finding.blame and key == key_of(finding).partition(_HOW)[0])


def with_how(gist: str, how: str) -> str:
    return gist + _HOW + how


def in_general(detail: str) -> str:
    """A message without what differs from case to case: paths, terms and numbers, but not a signal's or status's."""
    return re.sub(r"(?<!signal )(?<!status )\b\w*\d+\b|\S*/\S+|[(\[].*", "", detail)[:120]


@dataclass(frozen=True)
class Entry:
    """A finding of a campaign: its `number` there, the first `case` that showed it, and a command to `replay` it."""

    number: int
    key: str
    case: int
    generator: str
    finding: Finding
    occurrences: int = 0
    shrunk: bool = False
    replay: str = ""


def record_of_entry(entry: Entry) -> records.Finding:
    finding = entry.finding
    fields: dict[str, Any] = (
        vars(finding)
        | vars(entry)
        | {
            "formula": with_sharing(finding.formula),
            "kripke": stored_worlds(finding.kripke),
            "suffix": finding._suffix or None,
            "format": None if finding._format == "infix" else finding._format,
            "declared": list(finding._declared) or None,
            "calls": None if finding.calls is None else [(name, list(literals)) for name, literals in finding.calls],
            "over": None if finding.over is None else list(finding.over),
            "choices": None if finding.choices is None else list(finding.choices),
            "divergence": record_of_divergence(finding.divergence),
            "other": finding._other or None,
            "atoms": len(finding.formula.atoms),
        }
    )
    return records.Finding(**{name: fields[name] for name in records.Finding.__struct_fields__})


def entry_of_record(record: records.Finding) -> Entry:
    """Raises `InputError` if its formula cannot be read."""
    finding = Finding(
        *(record.kind, record.engine, written_formula(record.formula), record.detail, record.question),
        *(record.evidence, record.blame, kripke_model(record.kripke), record.file, record.output),
        *(record.suffix or "", record.format or "infix", tuple(record.declared or ())),
        calls=None if record.calls is None else tuple((name, tuple(literals)) for name, literals in record.calls),
        over=None if record.over is None else tuple(record.over),
        seed=record.seed,
        choices=None if record.choices is None else tuple(record.choices),
        sometimes=record.sometimes,
        divergence=divergence_of_record(record.divergence),
        _other=record.other or "",
    )
    seen = record.number, record.key, record.case, record.generator
    return Entry(*seen, finding, record.occurrences, record.shrunk, record.replay)
