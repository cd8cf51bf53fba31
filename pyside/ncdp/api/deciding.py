"""One engine on one question, and the page that steps through its trace."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, Unpack

from ncdp.api.engine_choice import EngineLike, choose_engine
from ncdp.api.inputs import AnyInput, Given, in_language, load_problem, one_value
from ncdp.api.option_gate import refuse_options
from ncdp.api.request import Keywords, Request, with_options
from ncdp.basics.errors import InputError, NoAnswerError
from ncdp.formats.gate import place_of, put_question
from ncdp.formats.problem import Problem, Question
from ncdp.questions.equivalence import Equivalence, decide_equivalence
from ncdp.solving.confirming import decide
from ncdp.solving.result import Result, Verdict, make_unread_result, provenance
from ncdp.solving.text import outcome_lines
from ncdp.storage.files import write_file
from ncdp.views import text


@with_options
def prove(input: AnyInput, engine: EngineLike | None = None, **options: Unpack[Keywords]) -> Result:
    """Is the formula valid? Raises `InputError` for bad input; a limit gives the verdict "unknown"."""
    return _answer_call(input, "valid", engine, options)


@with_options
def sat(input: AnyInput, engine: EngineLike | None = None, **options: Unpack[Keywords]) -> Result:
    """Is the formula satisfiable? Otherwise like `prove`."""
    return _answer_call(input, "sat", engine, options)


def _answer_call(input: AnyInput, question: Question, named: EngineLike | None, options: Mapping[str, Any]) -> Result:
    request = choose_engine(named, Request.of(options))
    return answer(one_value(input, request.syntax), question, request)


def answer(given: Given | Problem, question: Question, request: Request, is_for_szs: bool = False) -> Result:
    """Read one input, and ask the request's engine. An SZS status answers a TPTP file's own question."""
    options = request.options.from_now()
    try:
        problem = load_problem(given, options.limits, for_engines=True)
    except NoAnswerError as error:
        return make_unread_result(given.name, request.engine.label, error)
    if is_for_szs and problem.format == "tptp":
        question = problem.question
    problem = put_question(problem, question)
    if question == "sat" and not options.logic.has_semantics:
        raise InputError("a calculus without a logic has no models: ask whether a sequent is derivable, with prove")
    if problem.question != question:
        options.logic.require_boolean(f"{place_of(problem)}: a negated conjecture", "state the conjecture itself")
    result = decide(problem, problem.question, request.engine, options)
    return result if problem.question == question else _restate_for_conjecture(result)


def _restate_for_conjecture(result: Result) -> Result:
    """The result about a conjecture, given the result about its negation together with the axioms."""
    verdicts: dict[Verdict, Verdict] = {"unsat": "valid", "sat": "not_valid"}
    return replace(result, verdict=verdicts.get(result.verdict, result.verdict), countermodel=result.model, model=None)


def answer_each(
    inputs: Sequence[Given], question: Question, engine: str | None, is_for_szs: bool, **options: Any
) -> Iterator[Result]:
    """Answer each input of a command. An input that is refused does not stop the others."""
    request = choose_engine(engine, Request.of(options))
    for given in inputs:
        try:
            yield answer(in_language(given, request.syntax), question, request, is_for_szs)
        except (InputError, NoAnswerError) as error:
            yield make_unread_result(given.name, request.engine.label, error)


@with_options
def equiv(
    a: AnyInput,
    b: AnyInput,
    engine: EngineLike | None = None,
    *,
    by_position: bool = False,
    **options: Unpack[Keywords],
) -> Equivalence:
    """Are two formulas or circuits equivalent? Pins are matched by name, or `by_position`.

    A formula has one output, and its atoms are its inputs.

    The usual engine is `auto`. In a many-valued logic, the two must always have the same value.
    """
    request = Request.of(options)
    refuse_options(request, ["proof", "drup"], "prove 'A <=> B' writes a proof")
    request = choose_engine(engine, request, usual="auto").from_now()
    given = one_value(a, request.syntax), one_value(b, request.syntax)
    try:
        first, second = (load_problem(side, request.options.limits) for side in given)
    except NoAnswerError as error:
        names = given[0].name, given[1].name
        return Equivalence(names, make_unread_result(" and ".join(names), request.engine.label, error))
    return decide_equivalence(first, second, request.engine, request.options, by_position)


def write_trace(result: Result, path: str | os.PathLike[str]) -> None:
    """A self-contained page that steps through the trace of a result."""
    from ncdp.views import page  # only here, so that `prove` starts sooner

    if not result.trace:
        raise InputError("the result has no trace: ask for it with trace=True")
    content = page.render(
        "trace.html",
        title=f"{result.engine} on {text.label(result.input, 200)}",
        outcome="\n".join(outcome_lines(result, named=False, stats=False)),
        steps=[(step.rule, step.text, step.depth) for step in result.trace],
    )
    write_file(path, content, provenance(result).files)
