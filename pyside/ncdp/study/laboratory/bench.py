"""What the experiments share: a rule set by its description, and a worker that runs functions on it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

from ncdp.basics.errors import InputError
from ncdp.calculi.calculus import Calculus
from ncdp.calculi.heading import calculus_logic, require_rule_set
from ncdp.calculi.reading import load_calculus
from ncdp.catalog.bundled import RULES
from ncdp.rules.trvld.loading import Rules as Rules
from ncdp.rules.trvld.loading import load_rules, with_pattern
from ncdp.rules.vocabulary.ruleset import RuleError, RuleSet, StepRule
from ncdp.storage.dependencies import Hashes
from ncdp.tasks.options import RulesValue, checked_options
from ncdp.workers.pool import WorkerKind, surroundings, worker_for

T = TypeVar("T")
Progress = Callable[[int, int], None]
"""Is told how many things are done, and of how many."""
TIMEOUT = 10.0


@dataclass(frozen=True)
class Setup:
    """The set `rules`, with a `pattern` added or a rule left out."""

    rules: RulesValue
    pattern: str | None = None
    without: str | None = None


@cache
def load_setup(setup: Setup) -> RuleSet:
    require_rule_set(setup.rules)
    if setup.pattern is not None:
        return with_pattern(load_setup(Setup(setup.rules)), setup.pattern)
    return load_rules(setup.rules) if setup.without is None else load_setup(Setup(setup.rules)).without([setup.without])


@cache
def _load_calculus_setup(setup: Setup) -> Calculus:
    return load_calculus(setup.rules) if setup.without is None else load_calculus(setup.rules).without(setup.without)


def _on_loaded(
    load: Callable[[Setup], object], setup: Setup, function: Callable[..., Any], arguments: tuple[Any, ...]
) -> Any:
    try:
        return function(load(setup), *arguments)
    except RuleError as error:
        raise InputError(str(error)) from None


def find_rule(rules: RuleSet, name: str) -> StepRule:
    try:
        return rules[name]
    except LookupError as error:
        raise InputError(str(error)) from None


class Bench:
    """A worker with a rule set loaded. `run` raises `NoAnswerError` at a limit, and `InputError` for faulty rules.

    A calculus is among those, unless the experiment `takes_calculi`.
    """

    def __init__(self, rules: Rules, timeout: float | None, memory: float | None, takes_calculi: bool = False) -> None:
        self.rules: RulesValue = RULES.value(rules)
        self.has_calculus = takes_calculi and bool(calculus_logic(self.rules))
        self.files: Hashes = {}
        self._limits = checked_options(timeout=timeout, memory=memory).limits

    def run(
        self, function: Callable[..., T], *arguments: Any, pattern: str | None = None, without: str | None = None
    ) -> T:
        """Call `function(rule_set, *arguments)`."""
        load, setup = _load_calculus_setup if self.has_calculus else load_setup, Setup(self.rules, pattern, without)
        key = __name__, self.has_calculus or self.rules, surroundings()  # a calculus runs none of the user's code
        with worker_for(WorkerKind(key, _ready), self._limits) as worker:
            result: T = worker.call(self._limits, _on_loaded, load, setup, function, arguments)
            self.files = worker.files
        return result


def _ready() -> None:
    """Do nothing. A worker imports this module to call it, so that the import is no part of a time limit."""
