"""A tableau as a book prints it: numbered signed formulas, each with its rule and the formulas that it comes from."""

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from ncdp.questions.calculi import Derivation
from ncdp.rules.calculi.syntax import RIGHT, SIDES, Calculus, Sequent
from ncdp_translations.formula import Formula
from ncdp_translations.graph import Nested, unnested


class Entry(NamedTuple):
    """`level` counts the forks above it. One without a `formula` is the `ending` of a branch."""

    level: int
    begins_branch: bool
    rule: str
    sources: Sequence[int]
    number: int = 0
    side: int = RIGHT
    formula: Formula | None = None
    ending: str = "closed"


def tableau_entries(calculus: Calculus, formula: Formula, found: Derivation) -> list[Entry]:
    """Of an open tableau, only the open branch."""
    entries: list[Entry] = []
    steps, numbers = iter(found.steps), count(1)

    def branch(added: Sequent, above: dict[tuple[int, Formula], int], origin: Entry) -> Nested[None]:
        known = dict(above)
        for item in ((side, each) for side in SIDES for each in added[side]):
            if item not in known:
                known[item] = next(numbers)
                entries.append(origin._replace(number=known[item], side=item[0], formula=item[1]))
                origin = origin._replace(begins_branch=False)
        if not (step := next(steps, None)):
            entries.append(Entry(origin.level, False, "", (), ending="open"))
            return
        premises = step.premises
        if found.open_end:
            later = [*(each.sequent for each in found.steps), found.open_end][step.depth + 1]
            premises = [each for each in premises if all({*later[s]} == {*step.sequent[s], *each[s]} for s in SIDES)][
                :1
            ]
        sources, forks = sorted({known[side, each] for side in SIDES for each in step.used[side]}), len(premises) > 1
        entry = Entry(origin.level + forks, forks, step.rule, sources)
        entries.extend([] if premises else [entry])
        for premise in premises:
            yield branch(premise, known, entry)

    unnested(branch(Sequent((), (calculus.prepared(formula),)), {}, Entry(0, False, "supposed", ())))
    return entries
