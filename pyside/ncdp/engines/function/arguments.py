"""What a user's function is called with: a formula or its text, alone or with premises."""

from typing import Any, NamedTuple

from ncdp.basics.errors import InputError
from ncdp.engines.own_terms import question_of, syntax_of
from ncdp.samples.fragments import find_connectives
from ncdp.tasks.messages import Marks, Task
from ncdp.tasks.provers import Settings
from ncdp_translations.formula import Formula
from ncdp_translations.language import sides_of
from ncdp_translations.semantics import World, rename_worlds


class Arguments(NamedTuple):
    """The `values` for one call. With a syntax file, `texts` has them too, and `names` the user's name of each atom."""

    values: list[Any]
    texts: tuple[str, ...] | None = None
    names: dict[str, str] = {}  # noqa: RUF012 - it is never changed

    def rename(self, returned: Any) -> Any:
        """What the function has returned, in which a model has the user's names."""
        if isinstance(returned, dict) and self.names:
            return {self.names.get(str(name), name): value for name, value in returned.items()}
        if isinstance(returned, tuple | list) and self.names and all(isinstance(each, World) for each in returned):
            return rename_worlds(returned, self.names)
        return returned


def make_arguments(name: str, formula: Formula, task: Task, marks: Marks, settings: Settings) -> Arguments:
    """The arguments for this formula of a task. Raises `InputError` if the function is not for such a one."""
    syntax, language = syntax_of(settings, task), task.logic.language
    question = question_of(formula, task, marks.takes_premises or bool(syntax and syntax.sequent))
    premises, conclusions = sides_of(question)
    if marks.takes_premises and len(conclusions) != 1:
        raise InputError(f"{name} takes exactly one conclusion")
    if marks.connectives:
        fragment = language.keep_only(find_connectives(marks.connectives, language))._replace(owner=name, remedy="")
        for fault in filter(None, map(fragment.find_fault, (*premises, *conclusions))):
            raise InputError(fault)
    if not syntax:
        return Arguments([list(premises), conclusions[0]] if marks.takes_premises else [formula])
    names = {own: name for name, own in syntax.name_atoms(question).items()}
    texts = syntax.write_each(question) if marks.takes_premises else [syntax.write(question)]
    return Arguments([texts[:-1], texts[-1]] if marks.takes_premises else [*texts], tuple(texts), names)
