"""How the linear translations grow from 10^4 to 10^5 nodes, and obdd on ft 100."""

import random

from measuring import growth, random_formula, report

import ncdp
from ncdp_translations.clausal.definitional import plaisted_greenbaum, tseitin
from ncdp_translations.clausal.optimized import optimized
from ncdp_translations.clausal.triplets import triplets

SHAPES = {
    "random": lambda nodes: random_formula(random.Random(1), nodes, nodes // 10),
    "ft": lambda nodes: ncdp.family("ft", nodes // 3),
}


def main():
    rows = []
    for shape, build in SHAPES.items():
        small, large = build(10**4), build(10**5)
        for translation in (tseitin, plaisted_greenbaum, optimized, triplets):
            rows.append((shape, translation.__name__, *growth(translation, small, large)))
    report(("shape", "translation", "seconds at 10^5", "time ratio (target 15)", "memory ratio (target 15)"), rows)
    result = ncdp.prove(ncdp.family("ft", 100), "obdd")
    print(f"obdd on ft 100: {result.verdict} in {result.seconds:.3f} s")


if __name__ == "__main__":
    main()
