"""What a subject under test must do, and what it gets besides a formula."""

from typing import Literal, NamedTuple

CallName = Literal["add_clause", "solve"]
Call = tuple[CallName, tuple[int, ...]]
"""With the literals of a clause, or the assumptions."""
DECIDING_KINDS = ("valid", "sat", "entails")


class Contract(NamedTuple):
    """What a subject under test must return. docs/testing.md has the kinds. With `dimacs`, it gets numbered clauses.

    A count may be `projected`, and off by the factor 1 + `tolerance`. The subject may name all its `connectives`.
    """

    kind: str
    projected: bool = False
    tolerance: float = 0.0
    dimacs: bool = False
    connectives: tuple[str, ...] = ()


class Trial(NamedTuple):
    """The `calls` that add a formula's clauses; the atoms that a count is `over`; what varies in a command.

    Without `choices`, the `seed` chooses the words. Without that too, each is the first.
    """

    calls: tuple[Call, ...] | None = None
    over: tuple[str, ...] | None = None
    seed: int | None = None
    choices: tuple[str, ...] | None = None


class Reply(NamedTuple):
    """To one `solve`. The verdict is None for "unknown", and the `literals` are a model or a core, if there is one."""

    is_satisfiable: bool | None
    literals: tuple[int, ...] | None = None
