"""A setting's value that is in no file, such as rules from a notebook."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class InMemory:
    """The `name` tells it from any other, and is what results store. `data` is its pickle."""

    name: str
    data: bytes = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self.name


RulesValue = str | InMemory | None
"""A bundled name, a file's path, the text of a file, or declared relations. None stands for the default."""
