"""What the experiments share: a rule set by its description, and a worker that runs functions on it."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, Self, TypeVar

from ncdp.engines.options import Options
from ncdp.engines.pool import Isolated
from ncdp.errors import InputError
from ncdp.rules.loading import load_rules, with_pattern
from ncdp.rules.ruleset import Rule, RuleError, RuleSet

T = TypeVar("T")
Rules = str | os.PathLike[str] | None
Progress = Callable[[int, int], None]
"""Is told how many things are done, and of how many."""
TIMEOUT = 10.0


@dataclass(frozen=True)
class Setup:
    """The set `rules`, with a `pattern` added or a rule left out."""

    rules: str | None
    pattern: str | None = None
    without: str | None = None


@cache
def loaded(setup: Setup) -> RuleSet:
    if setup.pattern is not None:
        return with_pattern(loaded(Setup(setup.rules)), setup.pattern)
    return load_rules(setup.rules) if setup.without is None else loaded(Setup(setup.rules)).without([setup.without])


def _on_loaded(setup: Setup, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    try:
        return function(loaded(setup), *arguments)
    except RuleError as error:
        raise InputError(str(error)) from None


def named(rules: RuleSet, name: str) -> Rule:
    try:
        return rules[name]
    except LookupError as error:
        raise InputError(str(error)) from None


class Bench:
    """`run` raises `NoAnswerError` when a limit is reached, and `InputError` for faulty rules."""

    def __init__(self, rules: Rules, timeout: float | None, memory: float | None) -> None:
        self.options = Options.of(rules=None if rules is None else os.fspath(rules), timeout=timeout, memory=memory)
        self._isolated = Isolated(self.options, preload=[__name__])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._isolated.close()

    def run(
        self, function: Callable[..., T], *arguments: Any, pattern: str | None = None, without: str | None = None
    ) -> T:
        """Call `function(rule_set, *arguments)`."""
        result: T = self._isolated.call(_on_loaded, Setup(self.options.rules, pattern, without), function, arguments)
        return result
