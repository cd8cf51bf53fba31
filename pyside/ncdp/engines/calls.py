"""The calls of dp/1 that were watched, each named by the rule of Otten's figures that it behaved like."""

import re
from dataclasses import dataclass, field

from ncdp.engines.interface import Trace
from ncdp_translations.matrix import prolog_atom

_GENERATED = re.compile(r"\bv[0-9]+\b")


@dataclass(frozen=True)
class Reduction:
    before: str
    literal: str
    after: str


@dataclass
class Call:
    """Terms are Prolog text over generated atoms, or "..." if too large.

    `assumed` are the literals that the caller made true to get this call's matrix.
    """

    matrix: str
    depth: int
    assumed: list[str]
    reductions: list[Reduction] = field(default_factory=list)
    children: list["Call"] = field(default_factory=list)
    succeeded: bool | None = None

    @property
    def rule(self) -> str:
        if len(self.reductions) == 1 and self._has_unit_of(self.reductions[0].literal.lstrip("-")):
            return "unit"
        if self.reductions:
            return "pure" if self._only_falsifies() else "splitting"
        if self.children:
            return "beta splitting"
        if self.succeeded is None:
            return "call"
        return "empty clause" if self.succeeded else "empty matrix" if self.matrix == "[]" else "no rule"

    def _only_falsifies(self) -> bool:
        """One call follows, and no literal that was made true occurs. A split whose first case fails has one too."""
        if len(self.children) != 1 or self.matrix == "...":
            return bool(self.succeeded) and len(self.children) == 1
        occurring = set(re.findall(r"-?\w+", self.matrix))
        return not any(reduction.literal in occurring for reduction in self.reductions)

    def _has_unit_of(self, name: str) -> bool:
        if self.matrix == "...":
            return bool(self.succeeded)
        depth = 0
        for index, char in enumerate(self.matrix):
            if depth == 1 and self.matrix.startswith((f"[{name}]", f"[-{name}]"), index):
                return True
            depth += (char == "[") - (char == "]")
        return False


def calls_of(events: list[list[str]]) -> list[Call]:
    """The calls in the order in which they began."""
    calls: list[Call] = []
    open_calls: list[Call] = []
    for kind, *terms in events:
        parent = open_calls[-1] if open_calls else None
        if kind == "call":
            calls.append(Call(terms[0], len(open_calls), _assumed(parent, terms[0]) if parent else []))
            open_calls.append(calls[-1])
            if parent:
                parent.children.append(calls[-1])
        elif parent and kind == "reduce":
            parent.reductions.append(Reduction(*terms))
        elif parent:
            open_calls.pop().succeeded = kind == "exit"
    return calls


def _assumed(parent: Call, matrix: str) -> list[str]:
    """Follow the parent's reductions backwards from the matrix to the parent's own."""
    literals: list[str] = []
    for reduction in reversed(parent.reductions):
        if reduction.after == matrix:
            literals.append(reduction.literal)
            matrix = reduction.before
            if matrix == parent.matrix:
                break
    return literals[::-1]


def renamed(text: str, names: dict[str, str]) -> str:
    """Prolog text with the user's atom names."""
    return _GENERATED.sub(lambda match: prolog_atom(names.get(match[0], match[0])), text)


def trace_calls(calls: list[Call], names: dict[str, str], trace: Trace) -> None:
    for call in calls:
        values = ", ".join(f"{true.lstrip('-')} := {'false' if true[0] == '-' else 'true'}" for true in call.assumed)
        trace.add(call.rule, renamed(f"{values}  {call.matrix}".lstrip(), names), call.depth)
