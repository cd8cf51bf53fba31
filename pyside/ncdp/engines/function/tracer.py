"""What a user's function gets if it has a parameter named `trace`."""

from collections.abc import Mapping

from ncdp.engines.interface import Trace
from ncdp_translations.formula import Formula


class Tracer:
    """Counts a function's steps, and records them when a trace is asked for. It is true while it records."""

    def __init__(self, _trace: Trace | None = None) -> None:
        self._trace = Trace() if _trace is None else _trace
        self._counts: dict[str, int] = {}

    def __bool__(self) -> bool:
        return bool(self._trace)

    def step(
        self,
        rule: str,
        text: str | None = None,
        *,
        before: Formula | None = None,
        after: Formula | None = None,
        assignment: Mapping[str, bool] | None = None,
        depth: int = 0,
    ) -> None:
        """Under the `assignment`, the `rule` takes `before` to `after`. Without a `text`, one is made from those."""
        self.count("steps")
        if self._trace:
            if not all(side is None or isinstance(side, Formula) for side in (before, after)):
                raise TypeError("before and after are formulas: give anything else as text")
            values = None if assignment is None else {str(name): bool(value) for name, value in assignment.items()}
            note = None if text is None else str(text)
            self._trace.add(str(rule), note, max(int(depth), 0), before=before, after=after, assignment=values)

    def count(self, name: str, amount: int = 1) -> None:
        """Add to one of the statistics. Reports show `steps` and `inferences`."""
        self._counts[str(name)] = self._counts.get(str(name), 0) + int(amount)


def counts_of(tracer: Tracer) -> dict[str, int]:
    return tracer._counts
