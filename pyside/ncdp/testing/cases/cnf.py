"""Sets of clauses for solvers: large, hard, or oddly written. Each function gets the most variables it may use."""

from collections.abc import Iterator
from itertools import combinations, product
from random import Random

from ncdp_translations.clausal.verbatim import Numbered

_MIXES = (
    ({3: 1.0}, 4.26, 130),
    ({2: 0.2, 3: 0.8}, 2.95, 220),
    ({2: 0.35, 3: 0.55, 4: 0.1}, 2.35, 300),
    ({2: 1.0}, 1.2, 300),
    ({3: 0.6, 4: 0.25, 5: 0.15}, 5.7, 90),
    ({4: 1.0}, 9.9, 45),
)
"""The share of each width; the clauses for each variable at which about half are satisfiable; the most variables."""
_HIDING = {3: 0.55, 4: 0.8}
"""A little below the factor at which a literal is as likely to be true as false."""
_LONG = 20


def _sign_randomly(rng: Random, variables: list[int]) -> list[int]:
    return [variable if rng.random() < 0.5 else -variable for variable in variables]


def _random_clauses(rng: Random, variables: int, count: int, shares: dict[int, float]) -> Numbered:
    """Every variable occurs, if there is room for that."""
    everyone = range(1, variables + 1)
    unused, clauses = rng.sample(everyone, variables), []
    for width in rng.choices(list(shares), list(shares.values()), k=count):
        width = min(width, variables)
        first = [unused.pop() for _ in range(min(len(unused), -(-variables // count), width))]
        others = [variable for variable in rng.sample(everyone, width) if variable not in first]
        clauses.append(_sign_randomly(rng, rng.sample((first + others)[:width], width)))
    return clauses


def threshold(rng: Random, most: int, least: int | None = None, count: int | None = None) -> Numbered:
    """Random clauses near the threshold.

    With `least`, the user has chosen their size, which may be more than is easy.
    """
    fitting = [mix for mix in _MIXES if mix[2] >= (least or 0)] or [_MIXES[2]]
    shares, ratio, easy = rng.choice([_MIXES[0], *fitting] if _MIXES[0] in fitting else fitting)
    most = max(min(most, easy), least or 1)
    variables = rng.randint(least or max(most // 3, 1), most)
    return _random_clauses(rng, variables, count or max(round(variables * ratio * rng.uniform(0.9, 1.1)), 1), shares)


def planted(rng: Random, most: int) -> Numbered:
    """Satisfiable, with hardly another model: so a solver that wrongly prunes any part of its search may lose that one.

    A clause with more true literals is kept less often, so that the signs do not give the model away.
    """
    width, ratio, easy = rng.choice(((3, 4.8, 130), (3, 4.8, 130), (4, 11.0, 45)))
    variables = rng.randint(max(min(most, easy) // 2, width), max(min(most, easy), width))
    clauses: Numbered = []
    while len(clauses) < variables * ratio:
        clause = _sign_randomly(rng, rng.sample(range(1, variables + 1), width))
        true = sum(literal > 0 for literal in clause)
        if true and rng.random() < _HIDING[width] ** (true - 1):
            clauses.append(clause)
    return shuffle_clauses(rng, clauses)


def shuffle_clauses(rng: Random, clauses: Numbered) -> Numbered:
    """The clauses with their variables permuted, some negated, and everything reordered."""
    variables = sorted({abs(literal) for clause in clauses for literal in clause})
    images = dict(zip(variables, _sign_randomly(rng, rng.sample(variables, len(variables))), strict=True))
    renamed = [[images[literal] if literal > 0 else -images[-literal] for literal in clause] for clause in clauses]
    return [rng.sample(clause, len(clause)) for clause in rng.sample(renamed, len(renamed))]


def oddly_written(rng: Random, clauses: Numbered) -> Numbered:
    """The clauses with repeated literals and clauses, tautologies and units. Only the units can change the verdict."""
    literals = [literal for clause in clauses for literal in clause] or [1]
    rate, odd = rng.choice((0.05, 0.3)), []
    kinds = rng.sample(("literal", "clause", "tautology", "unit"), rng.randint(1, 3))
    for clause in clauses:
        kind = rng.choice(kinds) if clause and rng.random() < rate else None
        odd.append([*clause, *rng.choices(clause, k=rng.randint(1, 3))] if kind == "literal" else clause)
        if kind == "clause":
            odd.append(clause)
        elif kind == "tautology":
            literal = rng.choice(literals)
            odd.append([literal, -literal, *rng.choices(literals, k=rng.randint(0, 2))])
    odd += [[literal] for literal in rng.choices(literals, k=rng.randint(1, 4))] if "unit" in kinds else []
    return [rng.sample(clause, len(clause)) for clause in rng.sample(odd, len(odd))]


def odd(rng: Random, most: int) -> Numbered:
    return oddly_written(rng, threshold(rng, rng.choice((min(most, 4), min(most, 12), min(most, 70)))))


def sparse(rng: Random, most: int) -> Numbered:
    clauses = threshold(rng, min(most, 30))
    used = sorted({abs(literal) for clause in clauses for literal in clause})
    images = dict(zip(used, rng.sample(range(1, len(used) * rng.choice((2, 10, 100)) + 1), len(used)), strict=True))
    return [[images[literal] if literal > 0 else -images[-literal] for literal in clause] for clause in clauses]


def few(rng: Random, most: int) -> Numbered:
    """A few clauses, whose literals are drawn without regard to each other."""
    variables, widths = rng.randint(1, min(most, 10)), (1, 1, 2, 2, 2, 3, 3, 3, 3, 4, 6)
    lengths = [0 if rng.random() < 0.003 else rng.choice(widths) for _ in range(rng.randint(1, 2 * variables + 1))]
    return [_sign_randomly(rng, rng.choices(range(1, variables + 1), k=length)) for length in lengths]


def loose(rng: Random, most: int) -> Numbered:
    """Clauses with many models, and still few enough variables to count them."""
    variables = rng.randint(min(most, 6), min(most, 26))
    return _random_clauses(rng, variables, round(variables * rng.uniform(0.5, 3.5)), {2: 0.15, 3: 0.6, 4: 0.25})


def long_clause(rng: Random, most: int) -> Numbered:
    """A long clause whose literals are refuted by units, by chains or only by search: all of them, or all but one."""
    length = rng.randint(min(_LONG, most), min(max(most - 4, 1), 140) if most > _LONG + 4 else most)
    members, (x, y) = list(range(1, length + 1)), (length + 1, length + 2)
    spared, style = rng.choice(members) if rng.random() < 0.7 else None, rng.randrange(3)
    refuted = [member for member in members if member != spared]
    clauses = [members]
    for earlier, member in zip([None, *refuted], refuted, strict=False):
        if style == 0 or (style == 1 and earlier is None):
            clauses.append([-member])
        elif style == 1 and earlier is not None:
            clauses.append([earlier, -member])
        else:
            helper = rng.choice((x, y))
            clauses += [[-member, helper], [-member, -helper]]
    return shuffle_clauses(rng, clauses)


def _at_most(literals: list[int], bound: int, first_helper: int) -> Iterator[list[int]]:
    """A sequential counter: the helper (i, j) says that more than j of the literals up to i are true."""

    def helper(i: int, j: int) -> int:
        return first_helper + i * bound + j

    for i, literal in enumerate(literals):
        yield [-literal, helper(i, 0)]
        if i:
            yield from ([-helper(i - 1, j), helper(i, j)] for j in range(bound))
            yield from ([-literal, -helper(i - 1, j - 1), helper(i, j)] for j in range(1, bound))
            yield [-literal, -helper(i - 1, bound - 1)]


def cardinality(rng: Random, most: int) -> Numbered:
    """Clauses that say that at most k of n variables are true, and at most n - k or n - k - 1 are false."""
    n = rng.randint(3, max(3, min(12, int(most**0.5) - 1)))
    k, variables = rng.randint(1, n - 2), list(range(1, n + 1))
    others = _at_most([-v for v in rng.sample(variables, n)], n - k - rng.randrange(2), n + 1 + n * k)
    return shuffle_clauses(rng, [*_at_most(variables, k, n + 1), *others])


def pigeons(rng: Random, most: int) -> Numbered:
    """One pigeon too many, and sometimes one clause too few."""
    holes = rng.randint(1, max(1, min(6, int(most**0.5) - 1)))
    places = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    clashes = [[-a[hole], -b[hole]] for hole in range(holes) for a, b in combinations(places, 2)]
    return shuffle_clauses(rng, rng.sample(places + clashes, len(places) + len(clashes) - rng.randrange(2)))


def parity(rng: Random, most: int) -> Numbered:
    """About as many equations of three variables as there are variables."""
    variables, clauses = rng.randint(3, max(3, min(most, 36))), []
    for _ in range(round(variables * rng.uniform(0.8, 1.1))):
        chosen, is_odd = rng.sample(range(1, variables + 1), 3), rng.random() < 0.5
        signs = (each for each in product((1, -1), repeat=3) if (each.count(-1) % 2 == 0) == is_odd)
        clauses += [[sign * variable for sign, variable in zip(each, chosen, strict=True)] for each in signs]
    return shuffle_clauses(rng, clauses)


def mutant(rng: Random, clauses: Numbered) -> Numbered:
    """A user's clauses, shuffled or oddly written, with a few of them dropped or changed."""
    changed = [list(clause) for clause in clauses]
    for _ in range(rng.randint(0, 3)):
        clause = rng.choice(changed) if changed else []
        if clause and rng.random() < 0.6:
            clause[rng.randrange(len(clause))] *= -1
        elif changed:
            changed.remove(clause)
    return rng.choice((shuffle_clauses, shuffle_clauses, oddly_written))(rng, changed)
