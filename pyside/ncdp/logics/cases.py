"""Small cases for testing a prover, in the connectives of any logic.

Most random formulas are plainly not valid. So several are drawn, and a valid one is preferred or nearly taken.
"""

from random import Random

from ncdp.logics.logic import Logic
from ncdp.samples.languages import Drawer
from ncdp_translations.formula import Formula

_DRAWS = 8
_ROUND = ("law", "theorem", "random", "near miss", "law", "theorem", "instance", "near miss")


def make_case(logic: Logic, rng: Random, index: int) -> tuple[str, Formula]:
    """The generator's name and the formula."""
    name, drawer = _ROUND[index % len(_ROUND)], Drawer(logic.language, rng, rng.choice((1, 2, 2, 3, 3, 4)))
    if name == "law":
        return name, drawer.draw_law()
    if name == "random":
        return name, drawer.draw_question(rng.randint(3, 14))
    for _ in range(_DRAWS):
        formula = drawer.draw_law() if name == "instance" or rng.random() < 0.5 else drawer.draw_variation()
        if logic.is_valid(formula):
            break
    if name == "instance":
        return name, drawer.draw_instance(formula)
    return name, drawer.change_part(formula) if name == "near miss" else formula
