import ncdp


@ncdp.target("count", projected=True)
def always_one(formula, over):
    return 1


def is_small(formula):
    return len(formula.atoms) < 2
