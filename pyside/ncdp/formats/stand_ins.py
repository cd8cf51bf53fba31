"""Atoms whose names a format cannot spell. The writer renames each in a comment, which the reader follows."""

import json
import re
from collections.abc import Callable
from dataclasses import replace

from ncdp.formats.problem import Problem, change_problem, details
from ncdp.formats.source import Source
from ncdp_translations.formula import Formula, atom, substitute
from ncdp_translations.names import helper_prefix

_COMMENT = r' ncdp: (\w+) stands for ("(?:[^"\\\n]|\\.)++")$'


def stand_ins(atoms: tuple[str, ...], can_spell: Callable[[str], bool]) -> dict[str, str]:
    prefix = helper_prefix("a", atoms)
    return {name: f"{prefix}{number}" for number, name in enumerate((a for a in atoms if not can_spell(a)), 1)}


def comments(renaming: dict[str, str], comment_sign: str) -> list[str]:
    return [f"{comment_sign} ncdp: {new} stands for {json.dumps(old)}" for old, new in renaming.items()]


def rename_atoms(formula: Formula, renaming: dict[str, str]) -> Formula:
    return substitute(formula, {atom(old): atom(new) for old, new in renaming.items()}) if renaming else formula


def with_original_names(problem: Problem, source: Source, comment_sign: str) -> Problem:
    """The problem with the names that its comments give.

    A comment that is damaged, or would merge two atoms, is ignored.
    """
    lines = re.findall(f"^{comment_sign}{_COMMENT}", source.text, re.MULTILINE)
    try:
        renaming = {new: atom(json.loads(old)).name for new, old in lines}
    except ValueError:
        return problem
    if not renaming or len({renaming.get(name, name) for name in problem.atoms}) < len(problem.atoms):
        return problem
    declared = tuple(renaming.get(name, name) for name in details(problem).declared)
    return change_problem(replace(problem, formula=rename_atoms(problem.formula, renaming)), declared=declared)
