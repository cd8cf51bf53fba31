"""Why a formula is valid, or why it is not, for a person to read."""

import html
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, Unpack

from ncdp.api.engine_choice import EngineLike, choose_engine
from ncdp.api.inputs import AnyInput, load_problem, one_value
from ncdp.api.reading import call_within
from ncdp.api.request import Keywords, Request, with_options
from ncdp.basics.errors import Cause, InputError, NoAnswerError, require_choice
from ncdp.calculi.trees import PACKAGES
from ncdp.catalog.engine import Engine, decides_itself, procedure_of, values_of
from ncdp.formats.problem import Problem, goal_of, sequent_of
from ncdp.logics.logic import Logic
from ncdp.questions.summary import explain_summary, summarize_proof
from ncdp.solving.asking import logic_of
from ncdp.solving.confirming import decide
from ncdp.solving.result import Result, evidence_of, has_evidence, make_unread_result
from ncdp.solving.text import remark
from ncdp.storage.scratch import ScratchFolder
from ncdp.tasks.options import Options
from ncdp.views import prose
from ncdp.views.prose import as_coq_comment
from ncdp.workers.pool import call_in_worker
from ncdp_translations.formula import Formula

OUTPUTS = ("text", "latex", "coq")
_LONGEST_IN_A_CALCULUS = 120
"""A rule is hard to follow on a formula that has been given a name."""
_WHAT = "working out the explanation"


@dataclass(frozen=True)
class Explanation:
    """A verdict with its reasons. `text` is in the form that was asked for. If it is None, `reason` says why.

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
    input: AnyInput,
    engine: EngineLike | None = None,
    *,
    output: str | None = None,
    latex: str | None = None,
    **options: Unpack[Keywords],
) -> Explanation:
    """The input's own question, answered with its reasons. `output` is text or latex, or in some logics coq.

    For a sequent calculus, `latex` names the package that draws the derivation: bussproofs or ebproof.
    """
    output = output or ("latex" if latex else "text")
    request = Request.of(options)
    require_choice("output", output, OUTPUTS)
    request = choose_engine(engine, request, usual="auto").from_now()
    if latex:
        require_choice("package", latex, PACKAGES)
        if output != "latex" or request.engine.name != "calculus":
            raise InputError(f"{latex} is for the derivation in a sequent calculus, written as LaTeX")
    given = one_value(input, request.syntax)
    request.options.logic.require_output(output)
    try:
        problem = load_problem(given, request.options.limits)
    except NoAnswerError as error:
        return Explanation(make_unread_result(given.name, request.engine.label, error), reason=str(error))
    if output == "coq" and problem.question == "sat":
        raise InputError(f"{problem.name} asks for satisfiability, and a Coq script is for a theorem")
    result = decide(problem, problem.question, request.engine, request.options)
    is_own = output != "coq" and _has_own_derivation(request.engine, problem, request.options)
    if not (result.decided or (is_own and result.cause == Cause.INCOMPLETE)):
        return Explanation(result, reason=result.reason)
    try:
        if is_own:
            arguments = values_of(request.engine)["rules"], problem, replace(result, trace=()), request.options, output
            text, is_summary, page = call_in_worker(request.options.limits, _explain_in_calculus, *arguments, latex)
            return Explanation(result, text, is_summary, _html=page)
        text, is_summary, page = _explain_verdict(problem, result, request.engine, request.options, output)
        notice = _whose_proof(request.engine, result, logic_of(problem, request.options), is_summary)
        return Explanation(result, text, is_summary, None, notice, page)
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
        return _Typeset(f"{as_coq_comment(text)}\n", is_summary)
    return _Typeset(text, is_summary, prose.as_html(words, *longest))


def _has_own_derivation(engine: Engine, problem: Problem, options: Options) -> bool:
    """Whether the engine is a calculus that got the formula itself, and not the questions of a reduction."""
    return engine.name == "calculus" and (logic_of(problem, options).is_boolean or decides_itself(engine, options))


def _whose_proof(engine: Engine, result: Result, logic: Logic, is_summary: bool) -> str | None:
    """The notice that a proof is not the engine's own. A portfolio needs none, since it has no search to follow."""
    prover = logic.own_engine if logic.has_worlds else None
    is_own = engine.name == prover if prover else is_summary
    if is_own or has_evidence(result) or procedure_of(engine).is_portfolio:
        return None
    author = f"{prover}'s" if prover else "ncdp's own"
    return f"The verdict is {result.engine}'s. This proof is {author}, and does not follow that engine's search."


def _state_verdict(problem: Problem, result: Result, logic: Logic, goal: Formula, calculus: str) -> prose.Prose:
    """The words that come before a derivation, or before the branch that stays open."""
    if (evidence := evidence_of(result)) is not None:
        return logic.explain_model(problem.formula, evidence).words
    status = logic.valid_in_words if problem.question == "valid" else "unsatisfiable"
    if result.verdict == "not_valid":
        claim = f"is not {status}"
    elif result.decided:
        claim = ", ".join(filter(None, [f"is {status}", remark(result)]))
    else:
        claim = f"is {status}, but {calculus} is incomplete and cannot show that"
    negation: prose.Words = [" So consider ", goal, "."] if problem.question == "sat" else []
    sequent = sequent_of(problem)
    return [prose.Line([problem.formula if sequent is None else sequent, f" {claim}.", *negation])]


def _explain_in_calculus(
    rules: str | None, problem: Problem, result: Result, options: Options, output: str, package: str | None
) -> _Typeset:
    """Explain a verdict by the search in the user's calculus. This runs in a worker."""
    from ncdp.calculi.explaining import explain_search  # kanren is slow to import
    from ncdp.calculi.reading import load_calculus

    calculus, is_derived = load_calculus(rules), result.verdict in ("valid", "unsat")
    goal = goal_of(problem, calculus.logic.deny)
    opening = _state_verdict(problem, result, logic_of(problem, options), goal, calculus.name)
    goal = calculus.choose_goal(goal, sequent_of(problem))
    words, is_summary = explain_search(calculus, goal, is_derived, options, output == "latex", package)
    return _typeset([*opening, *words], is_summary, output, _LONGEST_IN_A_CALCULUS)


def _explain_verdict(problem: Problem, result: Result, engine: Engine, options: Options, output: str) -> _Typeset:
    """Explain a verdict. Where the logic finds no short proof, the engine's proof is summarized."""
    if result.verdict in ("not_valid", "sat") and not has_evidence(result):
        raise NoAnswerError(Cause.GAVE_UP, f"{result.engine} shows no assignment")
    limits = options.limits
    if found := call_within(
        limits, _WHAT, _explain_by_logic, problem.formula, replace(result, trace=()), logic_of(problem, options), output
    ):
        return found
    folder = ScratchFolder()
    try:
        path = folder.path / "proof"
        proved = decide(problem, problem.question, engine, replace(options, proof=str(path), certify=True))
        if not proved.certified:
            reason = proved.reason or f"{engine.label} writes no proofs"
            raise NoAnswerError(proved.cause or Cause.GAVE_UP, f"no short proof was found, and {reason}")
        return call_within(
            limits, _WHAT, _summarize_proof_file, problem.formula, result.verdict == "unsat", path, output
        )
    finally:
        folder.remove()


def _explain_by_logic(formula: Formula, result: Result, logic: Logic, output: str) -> _Typeset | None:
    """The logic's own explanation of a verdict, or None if it finds no short proof."""
    if (evidence := evidence_of(result)) is not None:
        return _typeset(*logic.explain_model(formula, evidence), output)
    if output == "coq":
        return _Typeset(logic.write_coq_script(formula), False)
    explained = logic.explain_theorem(formula, result.verdict == "unsat")
    return _typeset(*explained, output) if explained else None


def _summarize_proof_file(formula: Formula, is_negated: bool, proof: Path, output: str) -> _Typeset:
    words = explain_summary(formula, is_negated, summarize_proof(proof, formula, is_negated))
    return _typeset(words, True, output)
