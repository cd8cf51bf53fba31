"""Goals on tuples. Two formulas count as the same item if they differ only in the order of their operands."""

from ncdp.rules.backward.constraints import addo, differo, lesso, simpleo
from ncdp.rules.forward.runnable import Runnable
from ncdp.rules.meaning.expressions import MAX_GROUPED
from ncdp.rules.meaning.tree import Goal, Relation, conde, eq, lall, primitive, waiting
from ncdp.rules.terms.nodes import AND, OR
from ncdp.rules.terms.plain import Sort, Term, cons, fresh

ANY, NUMBER = Sort.ANY, Sort.NUMBER


def connectiveo(kind: Term) -> Goal:
    return conde([eq(kind, AND)], [eq(kind, OR)])


@waiting("+_", "_+")
def alikeo(a: Term, b: Term) -> Goal:
    """The opposite of `differo`."""
    kind, xs, ys = fresh(3)
    return conde(
        [simpleo(a), simpleo(b), eq(a, b)],
        [eq(a, cons(kind, xs)), eq(b, cons(kind, ys)), connectiveo(kind), differo(xs, ()), _pairedo(xs, ys)],
    )


@waiting("+_", "_+")
def _pairedo(xs: Term, ys: Term) -> Goal:
    x, y, more_xs, more_ys = fresh(4)
    return conde(
        [eq(xs, ()), eq(ys, ())],
        [eq(xs, cons(x, more_xs)), selecto(ys, y, more_ys), alikeo(x, y), _pairedo(more_xs, more_ys)],
    )


@waiting("?__", "__?")
def selecto(items: Term, item: Term, others: Term) -> Goal:
    """item is one of the items, and others are the rest."""
    first, rest, more = fresh(3)
    return conde(
        [eq(items, cons(item, others))],
        [eq(items, cons(first, rest)), eq(others, cons(first, more)), selecto(rest, item, more)],
    )


@primitive("{0}", ANY, ANY, mode="each", ready=("?",))
def eacho(items: Term, item: Term) -> Goal:
    """item is each of the items in turn."""
    first, rest = fresh(2)
    return lall(eq(items, cons(first, rest)), conde([eq(item, first)], [eacho(rest, item)]))


@primitive("groups({0})", ANY, ANY, mode="each")
def groupo(items: Term, some: Term) -> Goal:
    """some is each subsequence that is not empty. Of more than 8 items, it has one, all but one, or all."""
    total, one = fresh(2)
    return lall(
        lengtho(items, total),
        conde(
            [lesso(total, MAX_GROUPED + 1), _subsequenceo(items, some), differo(some, ())],
            [lesso(MAX_GROUPED, total), eacho(items, one), eq(some, (one,))],
            [lesso(MAX_GROUPED, total), selecto(items, one, some)],
            [lesso(MAX_GROUPED, total), eq(some, items)],
        ),
    )


@waiting("?")
def _subsequenceo(items: Term, some: Term) -> Goal:
    first, rest, more = fresh(3)
    return conde(
        [eq(items, ()), eq(some, ())],
        [eq(items, cons(first, rest)), eq(some, cons(first, more)), _subsequenceo(rest, more)],
        [eq(items, cons(first, rest)), _subsequenceo(rest, some)],
    )


@primitive("{1} in {0}", ANY, ANY, mode="test", ready=("+_", "<+"))
def containso(items: Term, item: Term) -> Goal:
    """The item is among the items."""
    first, rest = fresh(2)
    return lall(
        eq(items, cons(first, rest)), conde([alikeo(first, item)], [differo(first, item), containso(rest, item)])
    )


@primitive("{1} not in {0}", ANY, ANY, mode="test", ready=("?",))
def absento(items: Term, item: Term) -> Goal:
    """The item is not among the items."""
    first, rest = fresh(2)
    return conde([eq(items, ())], [eq(items, cons(first, rest)), differo(first, item), absento(rest, item)])


@primitive("len({0}) > 1", ANY, mode="test", ready=("_",))
def severalo(items: Term) -> Goal:
    """There are two or more items."""
    first, second, rest = fresh(3)
    return eq(items, cons(first, cons(second, rest)))


@primitive("len({0})", ANY, NUMBER, ready=("?",))
def lengtho(items: Term, n: Term) -> Goal:
    """There are n items."""
    first, rest, fewer = fresh(3)
    return conde(
        [eq(items, ()), eq(n, 0)], [eq(items, cons(first, rest)), lesso(0, n), addo(fewer, 1, n), lengtho(rest, fewer)]
    )


@primitive("{0} + {1}", ANY, ANY, ANY, ready=("?", "__?"))
def appendo(xs: Term, ys: Term, zs: Term) -> Goal:
    """zs is xs followed by ys."""
    first, more_xs, more_zs = fresh(3)
    return conde(
        [eq(xs, ()), eq(ys, zs)],
        [eq(xs, cons(first, more_xs)), eq(zs, cons(first, more_zs)), appendo(more_xs, ys, more_zs)],
    )


@primitive("remove({1}, {0})", ANY, ANY, ANY, mode="partial", ready=("_?",))
def removeo(xs: Term, ys: Term, rest: Term) -> Goal:
    """rest is xs without the first occurrence of each of ys, which must all occur."""
    y, more_ys, fewer = fresh(3)
    return conde(
        [eq(ys, ()), eq(xs, rest)],
        [eq(ys, cons(y, more_ys)), _without_firsto(xs, y, fewer), removeo(fewer, more_ys, rest)],
    )


@waiting("?__", "__?")
def _without_firsto(items: Term, item: Term, others: Term) -> Goal:
    first, rest, more = fresh(3)
    return lall(
        eq(items, cons(first, rest)),
        conde(
            [eq(others, rest), alikeo(first, item)],
            [eq(others, cons(first, more)), differo(first, item), _without_firsto(rest, item, more)],
        ),
    )


@primitive("(tuple([n for n in {0} if n != {1}]) if {1} in {0} else {0})", ANY, ANY, ANY, ready=("?", "<_?"), shrinks=0)
def withouto(items: Term, item: Term, others: Term) -> Goal:
    """others are the items without any occurrence of this one."""
    first, rest, more = fresh(3)
    return conde(
        [eq(items, ()), eq(others, ())],
        [eq(items, cons(first, rest)), eq(others, cons(first, more)), differo(first, item), withouto(rest, item, more)],
        [eq(items, cons(first, rest)), alikeo(first, item), withouto(rest, item, others)],
    )


@waiting("_?_", "_<+", shrinks=1)
def distincto(seen: Term, items: Term, new: Term) -> Goal:
    """new has the first occurrence of each item that is not among those seen."""
    first, rest, more = fresh(3)
    return conde(
        [eq(items, ()), eq(new, ())],
        [
            eq(items, cons(first, rest)),
            eq(new, cons(first, more)),
            absento(seen, first),
            distincto(cons(first, seen), rest, more),
        ],
        [eq(items, cons(first, rest)), containso(seen, first), distincto(seen, rest, new)],
    )


def mapo(relation: Relation, items: Term, *arguments: Term) -> Goal:
    """`mapo(relation, items, ..., images)`: `relation(item, ..., image)` holds for each item and its image."""
    return _mapo(Runnable.of(relation), items, tuple(arguments[:-1]), arguments[-1])


@primitive("{0}.images(store, {1}, {2})", ANY, ANY, ANY, ANY, mode="each", ready=("_+", "___?"))
def _mapo(relation: Relation, items: Term, further: Term, images: Term) -> Goal:
    item, more_items, image, more_images = fresh(4)
    return conde(
        [eq(items, ()), eq(images, ())],
        [
            eq(items, cons(item, more_items)),
            eq(images, cons(image, more_images)),
            _applyo(item, relation, further, image),
            _mapo(relation, more_items, further, more_images),
        ],
    )


@waiting("_")
def _applyo(item: Term, relation: Relation, further: Term, image: Term) -> Goal:
    return relation(item, *further, image)
