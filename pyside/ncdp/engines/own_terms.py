"""What functions, listings and commands share when they get a task in their own syntax."""

from functools import cache

from ncdp.catalog.procedure import find_stated_logic, states_logic
from ncdp.formats.prover_syntax import ProverSyntax, read_syntax, read_syntax_file
from ncdp.formats.source import Source
from ncdp.storage import dependencies
from ncdp.tasks.messages import Task
from ncdp.tasks.provers import Settings
from ncdp_translations.formula import Formula


@cache
def load_syntax_file(path: str) -> Source:
    """The file's text. A worker is replaced once that has changed."""
    dependencies.note(path)
    return read_syntax_file(path)


def syntax_of(settings: Settings, task: Task, is_prolog: bool = False) -> ProverSyntax | None:
    path = settings.get("syntax")
    return read_syntax(load_syntax_file(path), task.logic.language, is_prolog) if path else None


def formula_as_stated(task: Task, settings: Settings) -> Formula:
    """The task's formula for a prover of the logic that the settings state. Without one, it decides the task's own."""
    return task.formula_for(find_stated_logic(settings)) if states_logic(settings) else task.formula


def question_of(formula: Formula, task: Task, takes_premises: bool) -> Formula:
    """The formula, or for a prover that takes premises the sequent that it was given as."""
    return task.sequent if takes_premises and task.sequent is not None and formula is task.formula else formula
