"""Why a formula is valid, or why it is not, for a person to read."""

import html
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, Unpack

from ncdp.api.engine_choice import EngineLike, with_engine
from ncdp.api.inputs import AnyInput, loaded, one_value
from ncdp.api.reading import limited
from ncdp.api.request import Keywords, Request, with_options
from ncdp.catalog.engine import Engine, procedure_of, takes_logic, values_of
from ncdp.errors import Cause, InputError, NoAnswerError, require_choice
from ncdp.formats.problem import Problem
from ncdp.options import Options
from ncdp.questions.explaining.case_analysis import case_analysis
from ncdp.questions.explaining.sequents import sequent_derivation
from ncdp.questions.explaining.summary import classical_summary
from ncdp.solving.asking import logic_of
from ncdp.solving.deciding import decide
from ncdp.solving.result import Result, has_evidence, unread
from ncdp.storage.scratch import ScratchFolder
from ncdp.views import coq, explanations, prose
from ncdp.workers.pool import isolated
from ncdp_translations.formula import Formula

OUTPUTS = ("text", "latex", "coq")
_LONGEST_IN_A_CALCULUS = 120
"""A rule is hard to follow on a formula that has been given a name."""
_WHAT = "working out the explanation"


@dataclass(frozen=True)
class Explanation:
    """`text` is in the form that was asked for. If it is None, `reason` says why.

    It `is_summary` if the proof was too long to read. `result` is the engine's answer. Where the proof is not that
    engine's, the `notice` says whose it is.
    """

    result: Result
    text: str | None = None
    is_summary: bool = False
    reason: str | None = None
    notice: str | None = None
    _html: str | None = field(default=None, repr=False, compare=False)

    def _repr_html_(self) -> str | None:
        return self._html and self._html + (f"<p>{html.escape(self.notice)}</p>" if self.notice else "")

    def __str__(self) -> str:
        return self.text or f"there is no explanation: {self.reason}"

    @property
    def verdict(self) -> str:
        return self.result.verdict

    @property
    def exit_status(self) -> int:
        """The status with which the command would end."""
        return 3 if self.text is None and self.result.exit_status < 2 else self.result.exit_status

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        own = {"reason": self.reason} if self.text is None else {"text": self.text, "summary": self.is_summary}
        return self.result.to_json() | own | ({"notice": self.notice} if self.notice else {})


@with_options
def explain(
    input: AnyInput, engine: EngineLike | None = None, *, output: str = "text", **options: Unpack[Keywords]
) -> Explanation:
    """The input's own question, answered with its reasons. `output` is text, latex or, intuitionistically, coq."""
    request = Request.of(options)
    given = one_value(input, request.syntax)
    require_choice("output", output, OUTPUTS)
    request = with_engine(engine, request, usual="auto").from_now()
    if output == "coq" and request.options.logic == "classical":
        raise InputError("a Coq script without axioms is an intuitionistic proof: give --logic intuitionistic")
    try:
        problem = loaded(given, request.options.limits)
    except NoAnswerError as error:
        return Explanation(unread(given.name, request.engine.label, error), reason=str(error))
    if output == "coq" and problem.question == "sat":
        raise InputError(f"{problem.name} asks for satisfiability, and a Coq script is for a theorem")
    result = decide(problem, problem.question, request.engine, request.options)
    is_own = output != "coq" and _has_own_derivation(request.engine, problem, request.options)
    if not (result.decided or (is_own and result.cause == Cause.INCOMPLETE)):
        return Explanation(result, reason=result.reason)
    try:
        if is_own:
            arguments = values_of(request.engine)["rules"], problem, replace(result, trace=()), request.options, output
            text, is_summary, page = isolated(request.options.limits, _in_calculus, *arguments)
            return Explanation(result, text, is_summary, _html=page)
        text, is_summary, page = _explained(problem, result, request.engine, request.options, output)
        return Explanation(result, text, is_summary, None, _whose_proof(request.engine, result, is_summary), page)
    except NoAnswerError as error:
        if error.cause == Cause.BAD_PROOF:
            result = replace(result, verdict="error", cause=error.cause, reason=str(error))
        return Explanation(result, reason=str(error))


class _Typeset(NamedTuple):
    """Plain text also has its `html`, for a notebook."""

    text: str
    is_summary: bool
    html: str | None = None


def _typeset(words: prose.Prose, is_summary: bool, output: str, *longest: int) -> _Typeset:
    if output == "latex":
        return _Typeset(prose.as_latex(words, *longest), is_summary)
    text = prose.as_text(words, *longest)
    if output == "coq":
        return _Typeset(f"{coq.comment(text)}\n", is_summary)
    return _Typeset(text, is_summary, prose.as_html(words, *longest))


def _has_own_derivation(engine: Engine, problem: Problem, options: Options) -> bool:
    """A classical calculus gets only translations of an intuitionistic formula."""
    return engine.name == "calculus" and (logic_of(problem, options) == "classical" or takes_logic(engine, options))


def _whose_proof(engine: Engine, result: Result, is_summary: bool) -> str | None:
    """None for the engine's own. A classical summary is that, and a portfolio has no search to follow."""
    is_intuitionistic = result.logic == "intuitionistic" and result.verdict == "valid"
    is_own = engine.name == "flat" if is_intuitionistic else is_summary
    if is_own or has_evidence(result) or procedure_of(engine).members:
        return None
    author = "flat's" if is_intuitionistic else "ncdp's own"
    return f"The verdict is {result.engine}'s. This proof is {author}, and does not follow that engine's search."


def _in_calculus(rules: str | None, problem: Problem, result: Result, options: Options, output: str) -> _Typeset:
    from ncdp.views.calculi import explanation  # kanren is slow to import

    words, is_summary = explanation(rules, problem, result, options, output == "latex")
    return _typeset(words, is_summary, output, _LONGEST_IN_A_CALCULUS)


def _explained(problem: Problem, result: Result, engine: Engine, options: Options, output: str) -> _Typeset:
    """Where there is no short case analysis, the engine's proof is summarized."""
    if result.verdict in ("not_valid", "sat") and not has_evidence(result):
        raise NoAnswerError(Cause.GAVE_UP, f"{result.engine} shows no assignment")
    limits = options.limits
    if found := limited(limits, _WHAT, _written, problem.formula, replace(result, trace=()), output):
        return found
    folder = ScratchFolder()
    try:
        path = folder.path / "proof"
        proved = decide(problem, problem.question, engine, replace(options, proof=str(path), certify=True))
        if not proved.certified:
            reason = proved.reason or f"{engine.label} writes no proofs"
            raise NoAnswerError(proved.cause or Cause.GAVE_UP, f"no short proof was found, and {reason}")
        return limited(limits, _WHAT, _summarized, problem.formula, result.verdict == "unsat", path, output)
    finally:
        folder.remove()


def _written(formula: Formula, result: Result, output: str) -> _Typeset | None:
    is_summary = False
    if has_evidence(result):
        words = explanations.by_evidence(formula, result)
    elif result.logic == "intuitionistic" and result.verdict == "valid":
        derivation = sequent_derivation(formula)
        if output == "coq":
            return _Typeset(coq.script(formula, derivation), False)
        words = explanations.by_sequents(formula, derivation)
        is_summary = len(derivation.sequents) > explanations.MAX_ROWS
    elif analysis := case_analysis(formula, result.verdict == "unsat"):
        words = explanations.by_cases(analysis)
    else:
        return None
    return _typeset(words, is_summary, output)


def _summarized(formula: Formula, is_negated: bool, proof: Path, output: str) -> _Typeset:
    words = explanations.by_lemmas(formula, is_negated, classical_summary(proof, formula, is_negated))
    return _typeset(words, True, output)
