"""Stępień's sets of substitutions: equations between signed variables, closed transitively."""

from collections.abc import Iterator

from ncdp_translations.clausal.triplets import T


class Substitutions:
    """A signed union-find that can be undone. `value[x]` is the term that stands for x, and `value[-x]` its opposite.

    Variable `T` is the constant true, and always stands for its class.
    """

    def __init__(self, variables: int) -> None:
        self.value = [*range(variables + 1), *range(-variables, 0)]
        self._members = [[variable] for variable in range(variables + 1)]
        self._joined: list[tuple[int, int]] = []

    def __len__(self) -> int:
        return len(self._joined)

    def equate(self, left: int, right: int) -> list[int] | None:
        """The variables whose value changes, or None for a contradiction."""
        old, new = self.value[left], self.value[right]
        if abs(old) == abs(new):
            return [] if old == new else None
        if abs(old) == T or (abs(new) != T and len(self._members[abs(old)]) > len(self._members[abs(new)])):
            old, new = new, old
        old, new = (old, new) if old > 0 else (-old, -new)
        moved = self._members[old]
        self._relabel(moved, old, new)
        self._members[abs(new)] += moved
        self._joined.append((old, new))
        return moved

    def undo_to(self, size: int) -> None:
        while len(self._joined) > size:
            old, new = self._joined.pop()
            del self._members[abs(new)][-len(self._members[old]) :]
            self._relabel(self._members[old], new, old)

    def _relabel(self, variables: list[int], old: int, new: int) -> None:
        value = self.value
        for variable in variables:
            term = new if value[variable] == old else -new
            value[variable], value[-variable] = term, -term

    def since(self, size: int) -> dict[int, int]:
        """The present value of each variable that took part in a later equation."""
        return {abs(term): self.value[abs(term)] for pair in self._joined[size:] for term in pair}

    def shared_with(self, other: dict[int, int]) -> Iterator[tuple[int, int]]:
        """The equations that hold both here and in another branch, which `since` described."""
        first: dict[tuple[int, int], int] = {}
        for variable, there in other.items():
            term = variable if there > 0 else -variable
            representative = first.setdefault((abs(there), self.value[term]), term)
            if representative != term:
                yield term, representative
