"""One engine on one question."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

from ncdp.api.inputs import AnyInput, loaded, one_value
from ncdp.api.options import Options, with_options
from ncdp.errors import InputError, NoAnswerError, issue
from ncdp.formats.problem import Question
from ncdp.questions.equivalence import Equivalence, equivalence
from ncdp.solving.asking import decide
from ncdp.solving.lineup import EngineLike, single
from ncdp.solving.result import Result, unread
from ncdp.solving.wishes import Wishes


@with_options
def prove(input: AnyInput, engine: EngineLike | None = None, **options: Unpack[Options]) -> Result:
    """Is the formula valid? Raises `InputError` for bad input; a limit gives the verdict "unknown"."""
    return _asked(input, "valid", engine, options)


@with_options
def sat(input: AnyInput, engine: EngineLike | None = None, **options: Unpack[Options]) -> Result:
    """Is the formula satisfiable? Otherwise like `prove`."""
    return _asked(input, "sat", engine, options)


def _asked(input: AnyInput, question: Question, named: EngineLike | None, options: Mapping[str, Any]) -> Result:
    wishes = Wishes.for_one_input(options)
    given = one_value(input, wishes.notation)
    engine, warnings = single(named, wishes)
    issue(warnings)
    try:
        problem = loaded(given, wishes.options.limits, for_engines=True)
    except NoAnswerError as error:
        return unread(given.name, engine.label, error)
    result = decide(problem, question, engine, wishes.options)
    return replace(result, warnings=(*warnings, *result.warnings)) if warnings else result


@with_options
def equiv(
    a: AnyInput, b: AnyInput, engine: EngineLike = "auto", *, by_position: bool = False, **options: Unpack[Options]
) -> Equivalence:
    """Pins are matched by name, or `by_position`. A formula has one output, and its atoms are its inputs."""
    wishes = Wishes.for_one_input(options)
    given = one_value(a, wishes.notation), one_value(b, wishes.notation)
    if wishes.options.logic != "classical" or wishes.options.proof:
        raise InputError("equiv is classical and writes no proof file: prove 'A <=> B' instead")
    chosen, warnings = single(engine, wishes)
    issue(warnings)
    try:
        first, second = (loaded(side, wishes.options.limits) for side in given)
    except NoAnswerError as error:
        names = given[0].name, given[1].name
        return Equivalence(names, unread(" and ".join(names), chosen.label, error))
    return equivalence(first, second, chosen, wishes.options, by_position)
