"""A goal whose inputs are known is computed on nodes, by the definitions that are in force."""

from collections.abc import Sequence

from ncdp.rules.meaning.tree import Declaration, Definitions
from ncdp.rules.terms.nodes import AND, OR, Kind, Node, Store
from ncdp.rules.terms.plain import Codec, Likeness, NotATermError, Sort, Term, fold_term, names_in

_MAX_NODES = 200_000


class _OrderedStore(Store):
    """A store whose nodes keep the order of their children, as terms do.

    Children that differ only in order are duplicates.
    """

    def __init__(self, atoms: Sequence[str], definitions: Definitions) -> None:
        super().__init__(atoms, definitions.functions(), faithful=True, interpreted=False)
        self.codec, self._likeness, self.in_force = Codec(self), Likeness(), definitions

    def lift(self, kind: Kind, parts: Sequence[Node]) -> tuple[Node, ...]:
        firsts: dict[int, Node] = {}
        for child in super().lift(kind, parts):
            firsts.setdefault(self._likeness(self.codec.term(child)), child)
        return tuple(firsts.values())


class Evaluator:
    def __init__(self) -> None:
        self._stores: dict[Definitions, _OrderedStore] = {}

    def outputs(
        self, declaration: Declaration, inputs: Sequence[Term], definitions: Definitions
    ) -> list[tuple[Term, ...]] | None:
        """The goal's outputs, computed on nodes.

        None if its definition must run instead: the goal is one on any lists, an input is not of its sort, or the
        compiled code cannot cope, as with a definition that has no answer.
        """
        expression, runnable, sorts = declaration.expression, declaration.runnable, declaration.sorts
        if declaration.compute:
            return [] if any(map(_has_empty_junction, inputs)) else list(declaration.compute(*inputs))
        if Sort.ANY in sorts or not (expression or (runnable and not runnable.obstacle)):
            return None
        try:
            store, values = self._encode(inputs, sorts, definitions)
            found = expression.outputs(store, values) if expression else zip(runnable.answers(store, *values))
            return [tuple(store.codec.term(value, sorts[-1]) for value in each) for each in found if None not in each]
        except (NotATermError, TypeError, KeyError, AttributeError, RecursionError):
            return None

    def _encode(
        self, inputs: Sequence[Term], sorts: Sequence[Sort], definitions: Definitions
    ) -> tuple[_OrderedStore, list[Term]]:
        """The inputs as nodes, with their store.

        A set's bits must be in the order of the names, so a new atom needs a new store.
        """
        store = self._stores.get(definitions)
        if store is not None and len(store.codec) < _MAX_NODES:
            try:
                return store, list(map(store.codec.value, inputs, sorts))
            except KeyError:
                pass
        names = {*names_in(tuple(inputs)), *(store.atoms if store is not None else ())}
        self._stores[definitions] = store = _OrderedStore(sorted(names), definitions)
        return store, list(map(store.codec.value, inputs, sorts))


def _has_empty_junction(term: Term) -> bool:
    """Whether a conjunction or disjunction has no operands.

    Filling in `cons("or", rest)` begins so, and that is no formula.
    """
    return fold_term(term, lambda part, operands: any(operands) or part in ((AND,), (OR,)))
