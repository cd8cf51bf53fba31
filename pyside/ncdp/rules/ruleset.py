"""Named relations, and the ordered sets of them that TR-VLD runs."""

import inspect
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from ncdp.rules.compiler import Runnable
from ncdp.rules.nodes import Function, Store
from ncdp.rules.primitive import Relation

STEP_ARGUMENTS = {
    1: "formula, result",
    2: "node, result",
    3: "tree, variable, result",
    4: "node, result",
    6: "tree, variable, result",
    7: "tree, variable, result",
}
DEFINITION_ARGUMENTS = {
    "junction": "kind, parts, result",
    "specialization": "node, literals, result",
    "delta": "kind, children, literals, result",
    "priority": "tree, variable, footprint, weight, result",
}


@dataclass(frozen=True)
class Rule:
    """A relation with its name. A definition, which other rules rely on, has step 0."""

    name: str
    step: int
    runnable: Runnable
    paper: str = ""
    example: str = ""

    def function(self, interpreted: bool) -> Function:
        return self.runnable.interpreted if interpreted else self.runnable.first


def _require_arguments(relation: Relation, name: str, arguments: str) -> None:
    if len(inspect.signature(relation).parameters) != len(arguments.split(",")):
        raise TypeError(f"the relation of '{name}' must take the arguments ({arguments})")


def rule(name: str, step: int = 2, *, paper: str = "", example: str = "") -> Callable[[Relation], Rule]:
    """Declare a relation as a rule of one of TR-VLD's steps."""
    if not isinstance(name, str):
        raise TypeError('a rule needs a name: write @rule("NAME")')
    if step not in STEP_ARGUMENTS:
        raise ValueError(f"a rule's step is one of {', '.join(map(str, STEP_ARGUMENTS))}, not {step!r}")
    if name in DEFINITION_ARGUMENTS:
        raise ValueError(f"'{name}' is a definition: declare it with @definition")

    def declare(relation: Relation) -> Rule:
        _require_arguments(relation, name, STEP_ARGUMENTS[step])
        return Rule(name, step, Runnable.of(relation), paper, example)

    return declare


def definition(name: str, *, paper: str = "", example: str = "") -> Callable[[Relation], Rule]:
    """Declare a relation as one of the definitions that the procedure is built on."""
    if name not in DEFINITION_ARGUMENTS:
        raise ValueError(f"the definitions are {', '.join(DEFINITION_ARGUMENTS)}, not {name!r}")

    def declare(relation: Relation) -> Rule:
        _require_arguments(relation, name, DEFINITION_ARGUMENTS[name])
        return Rule(name, 0, Runnable.of(relation), paper, example)

    return declare


@dataclass(frozen=True)
class RuleSet:
    """Within a step, the first rule that applies is taken."""

    rules: tuple[Rule, ...]

    def __getitem__(self, name: str) -> Rule:
        for candidate in self.rules:
            if candidate.name == name:
                return candidate
        raise LookupError(f"there is no rule '{name}'; the rules are {', '.join(r.name for r in self.rules)}")

    def at(self, *steps: int) -> list[Rule]:
        return [candidate for candidate in self.rules if candidate.step in steps]

    def updated(self, rules: Iterable[Rule]) -> "RuleSet":
        """A rule replaces the one of its name, in its place; one with a new name comes last."""
        return replace(self, rules=tuple({r.name: r for r in (*self.rules, *rules)}.values()))

    def without(self, names: Iterable[str]) -> "RuleSet":
        removed = [self[name] for name in names]
        if needed := [r.name for r in removed if not r.step]:
            raise LookupError(f"'{needed[0]}' is a definition: it can be replaced, but not removed")
        return replace(self, rules=tuple(r for r in self.rules if r not in removed))

    def store(
        self,
        atoms: Sequence[str],
        faithful: bool = False,
        interpreted: bool = False,
        wrap: Callable[[str, Function], Function] = lambda name, function: function,
    ) -> Store:
        return Store(atoms, {r.name: wrap(r.name, r.function(interpreted)) for r in self.at(0)}, faithful, interpreted)


def declared_in(namespace: dict[str, object]) -> list[Rule]:
    return [value for value in namespace.values() if isinstance(value, Rule)]
