"""Loading a user's function in a worker, calling it, and making an answer or a problem of what it returns."""

import importlib
import inspect
import pickle
import sys
import traceback
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

from ncdp.basics.errors import GaveUp, InputError, NoAnswerError
from ncdp.catalog.procedure import EXPECT, LOGIC, SYNTAX, find_logic_of_stranger, states_logic
from ncdp.engines.function.arguments import make_arguments
from ncdp.engines.function.helpers import Tracer, counts_of, marks_on
from ncdp.formats.problem import Problem
from ncdp.formats.reading import as_problem
from ncdp.formats.unpacking import read_bytes
from ncdp.logics.logic import Countermodel, Logic
from ncdp.storage import dependencies
from ncdp.tasks.messages import Answer, Marks, Task, Transcript
from ncdp.tasks.provers import Decide, Settings, Trace, Warn, crash, give_up
from ncdp_translations.formula import Formula
from ncdp_translations.semantics import World


def start(settings: Settings, warn: Warn) -> Decide:
    name, function = load_function(settings)
    keywords = keywords_of(settings)
    marks = marks_on(function)
    if states_logic(keywords) and not _has_parameter(function, LOGIC.name):
        keywords = {key: value for key, value in keywords.items() if key != LOGIC.name}
    traces = _takes_trace(name, function, keywords, marks)
    if "unification" in sys.modules:
        importlib.import_module("ncdp.relations")  # it may be a relation

    def decide(task: Task, trace: Trace) -> Answer:
        if trace.is_endless and not traces:
            raise InputError(f"{name} shows no steps, so its search cannot be compared: give it a parameter 'trace'")
        logic = find_logic_of_stranger(settings, task.options)
        tracer, formula = Tracer(trace), task.formula_for(logic)
        arguments = make_arguments(name, formula, task, marks, settings)
        if task.options.is_judged and arguments.texts:
            trace.attach(Transcript(given=arguments.texts))
        try:
            returned = function(*arguments.values, **keywords, **({"trace": tracer} if traces else {}))
            if callable(returned) and not _is_truth_value(returned):
                returned = _holds(function, formula, keywords)
        except MemoryError:
            raise
        except GaveUp as error:
            raise describe_giving_up(name, error) from None
        except (Exception, SystemExit) as error:
            raise crash(f"{name} raised {describe_error(error)}{_advice(error)}") from None
        answer = replace(_answer(name, arguments.rename(returned), logic), stats=counts_of(tracer))
        if answer.kripke and not task.logic.has_worlds:  # such worlds show no assignment
            answer = replace(answer, kripke=None)
        return answer

    vars(decide)["marks"] = marks
    return decide


def describe_giving_up(name: str, error: GaveUp) -> NoAnswerError:
    return give_up(f"{name} gave up: {error}".removesuffix(": "))


def _has_parameter(function: Callable[..., Any], name: str) -> bool:
    try:
        inspect.signature(function).bind_partial(**{name: None})
    except (TypeError, ValueError):
        return False
    return True


def keywords_of(settings: Settings) -> Settings:
    """The user's own. The others say where the function is, and how it is asked."""
    return {key: value for key, value in settings.items() if key[0] != "_" and key not in (SYNTAX.name, EXPECT.name)}


def _holds(relation: Callable[..., Any], formula: Formula, keywords: Settings) -> bool:
    """What gives a goal is a relation. It gets the formula's term, and has an answer if that is valid."""
    goal = relation(importlib.import_module("ncdp.relations").term(formula), **keywords)
    return any(state is not False for state in goal({}))


def _advice(error: BaseException) -> str:
    if not isinstance(error, RecursionError) or "unification" not in sys.modules:
        return ""
    from ncdp.rules.vocabulary.ruleset import HOW_TO_DELAY

    return f"; {HOW_TO_DELAY}"


def describe_error(error: BaseException) -> str:
    """The error in words, with the last place in the user's own code that it passed."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if dependencies.is_users(frame.filename) and "<frozen" not in frame.filename]
    if not own:
        return f"{type(error).__name__}: {error}"
    file, line, function = own[-1].filename, own[-1].lineno, own[-1].name
    place = f"in {function}, line {line}" if file.startswith("<") else f"at {file}:{line}"
    return f"{type(error).__name__} {place}: {error}"


def load_function(settings: Settings) -> tuple[str, Callable[..., Any]]:
    file, code = settings.get("_file"), settings.get("_code")
    name = code.name if code else settings.get("_name") or settings["_target"]
    dependencies.follow_python(Path(file).parent if file else None)
    try:
        if code:
            return name, pickle.loads(code.data)
        module_name, _, attributes = name.rpartition(":")
        module_name = settings.get("_module", module_name)
        module = _run_file(Path(file)) if file else importlib.import_module(module_name)
    except (InputError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"{file or name}: loading it raised {describe_error(error)}") from None
    function: object = module
    for attribute in attributes.split("."):
        function = getattr(function, attribute, None)
    if not callable(function):
        raise InputError(f"{file or module_name}: there is no function '{attributes}'")
    return name, function


def _run_file(path: Path) -> ModuleType:
    """Run a file as an imported module, so that what stands under `if __name__ == "__main__"` does not run."""
    module = ModuleType(path.stem if path.stem not in sys.modules else f"{path.stem}_engine")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    dependencies.note(path)
    exec(compile(read_bytes(path), path, "exec", dont_inherit=True), vars(module))
    return module


def _takes_trace(name: str, function: Callable[..., Any], keywords: Settings, marks: Marks) -> bool:
    """Whether the function has a parameter `trace`.

    Raises `InputError` unless it takes a formula and these settings.
    """
    try:
        signature = inspect.signature(function)
    except ValueError:  # written in C
        return False
    traces = "trace" in signature.parameters
    try:
        signature.bind(*[None] * (1 + marks.takes_premises), **keywords, **({"trace": None} if traces else {}))
    except TypeError as error:
        raise InputError(f"{name}{signature} cannot be called with a formula and its settings: {error}") from None
    return traces


def read_countermodel(returned: object, logic: Logic) -> Countermodel | None:
    """The Kripke model that a function has returned, or its valuation in a many-valued logic; or else None."""
    if isinstance(returned, list | tuple) and returned and all(isinstance(world, World) for world in returned):
        return tuple(returned)
    if isinstance(returned, Mapping) and logic.values:
        return {str(getattr(key, "name", key)): str(value) for key, value in returned.items()}
    return None


def _answer(name: str, returned: object, logic: Logic) -> Answer:
    if (model := read_countermodel(returned, logic)) is not None:
        return Answer(False, model) if isinstance(model, dict) else Answer(False, kripke=model)
    if isinstance(returned, Mapping):
        names = [key.name if isinstance(key, Formula) else key for key in returned]
        if all(isinstance(key, str) for key in names) and all(map(_is_truth_value, returned.values())):
            return Answer(False, dict(zip(names, map(bool, returned.values()), strict=True)))
    elif _is_truth_value(returned):
        return Answer(bool(returned))
    raise crash(f"{name} returned {repr(returned)[:60]}: it must return True, False, or a countermodel as a dict")


def _is_truth_value(value: Any) -> bool:
    """Whether this is true or false, also as NumPy or SymPy has them. None is not: a forgotten `return` gives that."""
    try:
        return value in (True, False)
    except (TypeError, ValueError):
        return False


def member(settings: Settings, size: int) -> Problem:
    name, function = load_function(settings)
    try:
        made = function(size)
    except MemoryError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"{name}({size}) raised {describe_error(error)}") from None
    if not isinstance(made, Formula | Problem | str):
        raise InputError(f"{name}({size}) returned {repr(made)[:60]}: it must return a formula, or its text")
    try:
        return as_problem(made)
    except InputError as error:
        raise InputError(f"the text of {name}({size}) cannot be read: {error}") from None
