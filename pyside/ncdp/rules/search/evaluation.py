"""A primitive's fast expression, on plain terms that are known."""

from collections.abc import Sequence

from ncdp.rules.kernel.nodes import Kind, Node, Store
from ncdp.rules.kernel.tree import Declaration, Sort, Term
from ncdp.rules.search.terms import Codec, NotATermError, names_in

_MAX_NODES = 200_000


class _OrderedStore(Store):
    """As terms do, its nodes keep the order of their children. Children that differ only in order are duplicates."""

    def __init__(self, atoms: Sequence[str]) -> None:
        from ncdp.rules.loading import TRVLD

        super().__init__(atoms, {rule.name: rule.function(interpreted=False) for rule in TRVLD.at(0)}, True, False)
        self._likeness: dict[Node, int] = {}
        self._classes: dict[object, int] = {}

    def node(self, kind: Kind, children: tuple[Node, ...]) -> Node:
        node = super().node(kind, children)
        if node not in self._likeness:
            self._likeness[node] = self._class((kind, *sorted(map(self._likeness_of, children))))
        return node

    def _class(self, key: object) -> int:
        return self._classes.setdefault(key, len(self._classes))

    def _likeness_of(self, node: Node) -> int:
        return self._likeness[node] if node in self._likeness else self._class(node)

    def lift(self, kind: Kind, parts: Sequence[Node]) -> tuple[Node, ...]:
        firsts: dict[int, Node] = {}
        for child in super().lift(kind, parts):
            firsts.setdefault(self._likeness_of(child), child)
        return tuple(firsts.values())


class Evaluator:
    def __init__(self) -> None:
        self._codec: Codec | None = None

    def outputs(self, declaration: Declaration, inputs: Sequence[Term]) -> list[tuple[Term, ...]] | None:
        """None if the definition must do it: the goal is one on any lists, or an input is not of its sort."""
        expression, sorts = declaration.expression, declaration.sorts
        if expression is None or Sort.ANY in sorts:
            return None
        try:
            codec, values = self._encoded(inputs, sorts)
            found = list(expression.outputs(codec.store, values))
        except (NotATermError, TypeError, KeyError):
            return None
        return [tuple(codec.term(value, sorts[-1]) for value in each) for each in found]

    def _encoded(self, inputs: Sequence[Term], sorts: Sequence[Sort]) -> tuple[Codec, list[Term]]:
        """A set's bits must be in the order of the names, so a new atom needs a new store."""
        codec = self._codec
        if codec is not None and len(codec) < _MAX_NODES:
            try:
                return codec, list(map(codec.value, inputs, sorts))
            except KeyError:
                pass
        names = {*names_in(tuple(inputs)), *(codec.store.atoms if codec is not None else ())}
        self._codec = codec = Codec(_OrderedStore(sorted(names)), simplifying=False)
        return codec, list(map(codec.value, inputs, sorts))
