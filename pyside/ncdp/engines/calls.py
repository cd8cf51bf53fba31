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
    """Terms are Prolog text over generated atoms, or "..." if too large. `cause` made this call's matrix."""

    matrix: str
    depth: int
    cause: Reduction | None
    reductions: list[Reduction] = field(default_factory=list)
    children: list["Call"] = field(default_factory=list)
    succeeded: bool | None = None

    @property
    def rule(self) -> str:
        if len(self.reductions) == 1 and self._has_unit_against(self.reductions[0].literal):
            return "unit"
        if self.reductions:
            return "pure" if self.succeeded and len(self.children) == 1 else "splitting"
        if self.children:
            return "beta splitting"
        if self.succeeded is None:
            return "call"
        return "empty clause" if self.succeeded else "empty matrix" if self.matrix == "[]" else "no rule"

    def _has_unit_against(self, literal: str) -> bool:
        if self.matrix == "...":
            return bool(self.succeeded)
        unit = f"[{literal[1:]}]" if literal[0] == "-" else f"[-{literal}]"
        depth = 0
        for index, char in enumerate(self.matrix):
            if depth == 1 and self.matrix.startswith(unit, index):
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
            earlier = reversed(parent.reductions if parent else [])
            cause = next((reduction for reduction in earlier if reduction.after == terms[0]), None)
            calls.append(Call(terms[0], len(open_calls), cause))
            open_calls.append(calls[-1])
            if parent:
                parent.children.append(calls[-1])
        elif parent and kind == "reduce":
            parent.reductions.append(Reduction(*terms))
        elif parent:
            open_calls.pop().succeeded = kind == "exit"
    return calls


def renamed(text: str, names: dict[str, str]) -> str:
    """Prolog text with the user's atom names."""
    return _GENERATED.sub(lambda match: prolog_atom(names.get(match[0], match[0])), text)


def trace_calls(calls: list[Call], names: dict[str, str], trace: Trace) -> None:
    for call in calls:
        text = call.matrix
        if call.cause:
            literal = call.cause.literal
            text = f"{literal.lstrip('-')} := {'false' if literal[0] == '-' else 'true'}  {text}"
        trace.add(call.rule, renamed(text, names), call.depth)
