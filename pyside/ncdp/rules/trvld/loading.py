"""Loading a rule set: a bundled one, or a user's file of patterns or of Python."""

import os
import pickle
import re
import traceback
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from ncdp.basics.errors import InputError, ParseError
from ncdp.formats.source import Source
from ncdp.rules.language.parsing import NO_HEADING
from ncdp.rules.language.refusals import refuse_heading
from ncdp.rules.language.statements import ARROW, Statement, split_statements
from ncdp.rules.sets import trvld
from ncdp.rules.trvld.patterns import read_pattern
from ncdp.rules.vocabulary.ruleset import RuleSet, StepRule, find_declared_rules
from ncdp.storage import dependencies
from ncdp.tasks.options import RULE_SETS, InMemory, RulesValue

TRVLD = RuleSet(tuple(find_declared_rules(vars(trvld))))
Rules = str | os.PathLike[str] | StepRule | Sequence[str | StepRule] | None
"""A bundled set's name, a file, or patterns and declared relations to add to the default set."""
_OF_A_CALCULUS = re.compile(r"\|- |⊢|\\vdash|~> *closed|\b[TF] +(?!~>)[\w(~]")
_Named = tuple[str, int]
"""A name, and its offset in the file."""


@dataclass
class _Changes:
    use: list[_Named] = field(default_factory=list)
    remove: list[_Named] = field(default_factory=list)
    order: list[_Named] = field(default_factory=list)
    rules: list[StepRule] = field(default_factory=list)


def load_rules(name: RulesValue) -> RuleSet:
    """A bundled set, or the set that a file describes, or text that stands in for a file of patterns."""
    if isinstance(name, InMemory):
        items = pickle.loads(name.data)
        return _load(_in_memory("\n".join(i for i in items if isinstance(i, str))), [i for i in items if callable(i)])
    if name is None or name in RULE_SETS:
        return _load_bundled(name or "trvld")
    if not os.path.exists(name):  # noqa: PTH110 - pathlib raises on text that is too long for a file name
        if ARROW.search(name) or "\n" in name:
            return _load(_in_memory(name))
        if " in memory, " in name:
            raise InputError(f"the rules {Path(name).name} were never in a file: give them again")
    path = Path(name)
    dependencies.note(path)
    source = Source.of_file(path)
    if is_python(source):
        dependencies.follow_python(path.parent)
    return _load(source.composed_without_merging())


def _in_memory(text: str) -> Source:
    return Source.of_text(text, "<rules>").composed_without_merging()


@cache
def _load_bundled(name: str) -> RuleSet:
    return TRVLD if name == "trvld" else _load(read_bundled_source(name))


def read_bundled_source(name: str) -> Source:
    return Source.of_file(Path(trvld.__file__).with_name(RULE_SETS[name]))


def _read_one_pattern(source: Source) -> StepRule:
    """The rule that is all of the text."""
    first, *others = [*split_statements(source)] or [Statement(0, (0, 0))]
    if others:
        raise source.error(others[0].start, "this is a second rule, and here there is room for one")
    return read_pattern(source, first)


def with_pattern(rules: RuleSet, text: str) -> RuleSet:
    """The set with one more rule, which is then its only `own` one."""
    rule = _read_one_pattern(Source.of_text(text, "<rule>").composed_without_merging())
    return replace(rules.with_rules([rule]), own=(rule.name,))


def is_python(source: Source) -> bool:
    return source.name.endswith(".py") or bool(re.search(r"^from [\w.]+ import ", source.text, re.MULTILINE))


def _load(source: Source, declared: Sequence[StepRule] = ()) -> RuleSet:
    changes = _run_python_file(source) if is_python(source) else _read_pattern_file(source)
    changes.rules += declared
    if changes == _Changes():
        raise InputError(f"{source.name}:1: the file has no rule; to use the bundled set, write 'use trvld'")
    for rule in changes.rules:
        try:
            rule.function(interpreted=False)
        except Exception as error:
            raise InputError(str(rule.failure(error))) from None
    for index, (name, offset) in enumerate(changes.use):
        if index or name not in RULE_SETS:
            raise source.error(offset, f"a file starts from one of the bundled sets: {', '.join(RULE_SETS)}")
    seen: dict[str, StepRule] = {}
    for rule in changes.rules:
        if seen.setdefault(rule.name, rule) is not rule:
            raise InputError(f"{rule.place}: there is a rule '{rule.name}' already, at {seen[rule.name].place}")
    rules = _load_bundled(changes.use[0][0] if changes.use else "trvld").with_rules(changes.rules)
    for change, names in ((RuleSet.without, changes.remove), (RuleSet.starting_with, changes.order[::-1])):
        for name, offset in names:
            try:
                rules = change(rules, [name])
            except LookupError as error:
                raise source.error(offset, str(error)) from None
    return replace(rules, own=tuple(rule.name for rule in rules.rules if rule.name in seen))


def _read_pattern_file(source: Source) -> _Changes:
    refuse_heading(source)
    changes = _Changes()
    for statement in split_statements(source):
        if statement.directive in ("use", "remove", "order"):
            names = [(name[0], name.start()) for name in re.compile(r"[^\s,]+").finditer(source.text, *statement.text)]
            if not names:
                raise source.error(statement.text[0], f"a name must follow '{statement.directive}'")
            getattr(changes, statement.directive).extend(names)
            continue
        if statement.directive:
            raise source.error(statement.start, NO_HEADING)
        try:
            changes.rules.append(read_pattern(source, statement))
        except ParseError:
            if _OF_A_CALCULUS.search(source.text, statement.start, statement.text[1]):
                raise source.error(statement.start, NO_HEADING) from None
            raise
    return changes


def _run_python_file(source: Source) -> _Changes:
    namespace: dict[str, Any] = {"__name__": "rules_file", "__file__": source.name}
    try:
        exec(compile(source.text, source.name, "exec"), namespace)
    except SyntaxError as error:
        raise InputError(f"{source.name}:{error.lineno or 1}: SyntaxError: {error.msg}") from None
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == source.name]
        raise InputError(f"{source.name}:{lines[-1] if lines else 1}: {type(error).__name__}: {error}") from None

    def listed(variable: str) -> list[_Named]:
        value, start = namespace.get(variable, ()), max(source.text.find(variable), 0)
        texts = [value] if isinstance(value, str) else value
        if not isinstance(texts, list | tuple) or not all(isinstance(text, str) for text in texts):
            raise source.error(start, f"{variable} must be a list of strings")
        return [(text, max(source.text.find(text, start), start)) for text in texts]

    changes = _Changes(listed("USE"), listed("REMOVE"), listed("ORDER"), find_declared_rules(namespace))
    for text, offset in listed("PATTERNS"):
        is_verbatim = source.text.startswith(text, offset)
        in_place = replace(source, text=re.sub(r"[^\n]", " ", source.text[:offset]) + text)  # for the line and column
        changes.rules.append(_read_one_pattern(in_place if is_verbatim else Source(text, "<rule>")))
    if changes == _Changes():
        raise InputError(f"{source.name}:1: the file declares no rule: put @rule(NAME) above each relation")
    return changes
