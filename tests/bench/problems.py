"""The problems of the engines' benchmark, in series that grow harder."""

import random
import sys
from itertools import groupby
from pathlib import Path

from measuring import random_formula

import ncdp
from ncdp_prolog import FOLDER
from ncdp_translations.formula import conjunction

sys.path.append(str(Path(__file__).parent.parent))
from support import SHARED, adders, shuffled

LISTING = SHARED / "papers" / "otten-listing.pl"
PROGRAM = LISTING if LISTING.exists() else FOLDER / "otten.pl"
SIZES = {
    "com": (6, 8, 10, 12, 14),
    "pigeon": (6, 7, 8, 9, 10, 12, 14, 16, 20),
    "ft": (6, 10, 14, 20, 50, 100, 300),
    "samp": (10, 100, 1000, 10_000),
    "urquhart": (6, 10, 14, 20, 50, 100, 300),
}


def random_problem(atoms):
    """The negation of small random formulas, about as many as make half of such sets unsatisfiable."""
    rng = random.Random(atoms)
    parts = (random_formula(rng, 2, atoms) | random_formula(rng, 2, atoms) for _ in range(round(2.9 * atoms)))
    return ~conjunction(parts)


def series():
    """Pairs of a group's name and a list of named formulas."""
    for name, sizes in SIZES.items():
        yield name, [(f"{name} {n}", ncdp.family(name, n)) for n in sizes]
    for name in ("pigeon", "ft"):
        yield f"shuffled {name}", [(f"shuffled {name} {n}", shuffled(ncdp.family(name, n))) for n in SIZES[name]]
    yield "adders", [(f"adders {n}", adders(n)) for n in (4, 8, 16, 32, 64, 128, 256)]
    yield "random", [(f"random {n}", random_problem(n)) for n in (20, 40, 60, 80, 100, 130, 160, 200, 250, 300)]
    files = sorted((SHARED / "corpus" / "iltp").glob("*.p"))
    for _, paths in groupby(files, lambda path: path.name[:6]):
        yield "ILTP", [(path.stem, ncdp.read(path).formula) for path in paths]
