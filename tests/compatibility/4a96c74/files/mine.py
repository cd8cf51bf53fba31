import ncdp


def split(formula, trace, last=False):
    if not formula.atoms:
        return ncdp.evaluate(formula, {})
    name = formula.atoms[-1 if last else 0]
    trace.step("split", after=formula)
    return all(split(formula.substitute({name: value}), trace, last) for value in (True, False))


@ncdp.target("equivalent")
def forgetful(formula):
    return formula.args[0] if formula.op == "xor" else formula


@ncdp.target("count")
def never_zero(formula):
    return 1


def has_two_atoms(formula):
    return len(formula.atoms) > 1
