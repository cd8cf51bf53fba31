"""The fragment of a campaign: the connectives that all its subjects have, and whether they take premises.

It is a `Language`, and its questions are its formulas and sequents.
"""

from collections.abc import Sequence

from ncdp.basics.errors import InputError, NoAnswerError
from ncdp.catalog.engine import Engine, decides_itself, values_of
from ncdp.catalog.naming import is_stranger
from ncdp.formats.problem import Problem, change_problem, details, sequent_of
from ncdp.formats.prover_syntax import read_syntax, read_syntax_file
from ncdp.logics.logic import Logic
from ncdp.samples.fragments import find_connectives, find_stray_part
from ncdp.solving.engine_workers import worker_of
from ncdp.tasks.messages import Marks
from ncdp.tasks.options import Options
from ncdp_translations.formula import Formula
from ncdp_translations.language import Language, sides_of


def marks_of(engine: Engine, options: Options) -> Marks:
    """What a function's decorator says. Only its worker has run that."""
    if "_name" not in values_of(engine) and "_code" not in values_of(engine):
        return Marks()
    try:
        with worker_of(engine, options) as worker:
            marks: Marks = worker.greeting.marks
    except NoAnswerError:
        return Marks()
    return marks


def find_fragment(engines: Sequence[Engine], options: Options, connectives: Sequence[str] = ()) -> Language:
    """The fragment for these engines, within the `connectives` that the user asks for.

    It is the logic's language itself if nothing is left out. A prover that gets only translations has no say.
    """
    language = options.logic.language
    ops, takes_premises = set(connectives or language.arities), list[bool]()
    for engine in (engine for engine in engines if is_stranger(engine) and decides_itself(engine, options)):
        marks, file = marks_of(engine, options), values_of(engine).get("syntax")
        syntax = read_syntax(read_syntax_file(file), language) if file else None
        known = set(find_connectives(marks.connectives, language) or language.arities)
        known &= syntax.templates.keys() if syntax else known
        for lacking in (op for op in connectives if op not in known):
            raise InputError(f"{engine.label} does not have the connective '{lacking}': leave that out")
        ops &= known
        takes_premises.append(marks.takes_premises or bool(syntax and syntax.sequent))
    has_sequents = all(takes_premises) if takes_premises else language.has_sequents
    if ops == language.arities.keys() and has_sequents == language.has_sequents and not any(takes_premises):
        return language
    if not ops:
        raise InputError("these provers have no connective in common: test each by itself")
    return language.keep_only(ops)._replace(has_sequents=has_sequents, owner="the subject", remedy="")


def pose(question: Formula, logic: Logic) -> Problem:
    """The problem of a question. In most logics, the formula of a sequent is an implication."""
    premises, conclusions = sides_of(question)
    if logic.language.has_sequents or not premises:
        return Problem(logic.ask_consequence(premises, conclusions))
    numbers = tuple(range(1, len(premises) + 1))
    problem = Problem(logic.ask_consequence(premises, conclusions))
    return change_problem(problem, premises=numbers, conclusions=len(conclusions))


def question_of(problem: Problem, fragment: Language) -> Formula:
    """The inverse of `pose`. A subject that takes no premises gets the implication."""
    sequent = sequent_of(problem) if fragment.has_sequents else None
    return problem.formula if sequent is None else sequent


def require_within(problem: Problem, fragment: Language, logic: Logic) -> None:
    if fragment != logic.language and (fault := find_stray_part(fragment, question_of(problem, fragment))):
        raise InputError(f"{details(problem).place or problem.name or 'the input'}: {fault}")
