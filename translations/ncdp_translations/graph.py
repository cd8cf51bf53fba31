"""Traversals of shared structures, on an explicit stack so that depth is no limit."""

import contextlib
import gc
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator, Sequence
from typing import Any, Final, TypeVar

N = TypeVar("N", bound=Hashable)
T = TypeVar("T")
Nested = Generator[Any, Any, T]
"""A recursive function that writes `yield f(x)` for each call of `f(x)`. `unnested` runs it."""

SATURATED: Final = 10**300
"""Counts that can grow exponentially stop here, which keeps their arithmetic constant-time."""
MAX_TEXT = 200_000_000
"""The most characters that a formula may take when it is written out."""


class TooLargeError(Exception):
    """The error for a translation or text that would be too large to build. Its message gives the predicted size."""


@contextlib.contextmanager
def pause_collector() -> Iterator[None]:
    """Pause the cycle collector. Formulas have no cycles, and it would walk all of them again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def approximately(count: int) -> str:
    """A count for a message, where it may have thousands of digits."""
    if count < 10**15:
        return f"{count:,}"
    if count == SATURATED:
        return "over 10^300"
    return f"about 10^{int(count.bit_length() * 0.30103)}"


def postorder(root: N, children: Callable[[N], Iterable[N]]) -> list[N]:
    """Every node once, children first and from left to right."""
    order: list[N] = []
    seen = {root}
    stack = [(root, iter(children(root)))]
    while stack:
        node, rest = stack[-1]
        for child in rest:
            if child not in seen:
                seen.add(child)
                stack.append((child, iter(children(child))))
                break
        else:
            order.append(node)
            stack.pop()
    return order


def run_nested(call: Nested[T]) -> T:
    calls, result = [call], None
    while True:
        try:
            calls.append(calls[-1].send(result))
            result = None
        except StopIteration as finished:
            calls.pop()
            result = finished.value
            if not calls:
                outermost: T = finished.value
                return outermost


def render(root: N, pieces: Callable[[N], Sequence[N | str]], limit: int | None = None) -> str:
    """The text of a tree, where `pieces` spells a node as text and child nodes.

    A text of more than `limit` characters is cut and ends in "...".
    """
    text: list[str] = []
    length = 0
    stack: list[N | str] = [root]
    while stack:
        item = stack.pop()
        if not isinstance(item, str):
            stack.extend(reversed(pieces(item)))
            continue
        text.append(item)
        length += len(item)
        if limit is not None and length > limit:
            return "".join(text)[:limit] + "..."
        if length > MAX_TEXT:
            raise TooLargeError(f"written out, it takes more than {MAX_TEXT:,} characters")
    return "".join(text)


def separate_items(items: Iterable[N | str], separator: str) -> list[N | str]:
    """The items with the separator between them, for `render`."""
    return [piece for item in items for piece in (separator, item)][1:]
