"""simplify and count beside SymPy and PyEDA, on random formulas with three occurrences for each atom."""

import random
import re
import time
from statistics import median

from measuring import LIMIT, MEGABYTES, random_formula, report
from peers import converted, timed

import ncdp
from ncdp.basics.limits import Limits
from ncdp.workers.pool import call_in_worker

SEED, FORMULAS = 7, 9
SIZES = (6, 10, 12, 20, 30)


def occurrences(formula):
    return len(re.findall(r"x[0-9]+", str(formula)))


def in_pyeda(formula):
    from pyeda.boolalg import expr

    makers = {"not": expr.Not, "and": expr.And, "or": expr.Or, "implies": expr.Implies, "iff": expr.Equal}
    return converted(formula, makers | {"atom": expr.exprvar})


def sympy_simplify(formula):
    from sympy.logic import simplify_logic

    term = ncdp.to_sympy(formula)
    return timed(lambda: occurrences(simplify_logic(term, force=True)))


def pyeda_simplify(formula):
    from pyeda.boolalg.minimization import espresso_exprs

    def minimized():
        dnf = term.to_dnf()
        return occurrences(espresso_exprs(dnf)[0] if dnf.support else dnf)

    term = in_pyeda(formula)
    return timed(minimized)


def sympy_count(formula):
    from sympy.logic.inference import satisfiable

    term = ncdp.to_sympy(formula)
    models = satisfiable(term, all_models=True)
    return timed(lambda: sum(2 ** (len(formula.atoms) - len(model.keys() - {True})) for model in models if model))


def pyeda_count(formula):
    from pyeda.boolalg.bdd import expr2bdd

    term = in_pyeda(formula)
    return timed(lambda: sum(2 ** (len(formula.atoms) - len(path)) for path in expr2bdd(term).satisfy_all()))


def of_peer(function, formulas):
    """Where it reaches a limit, it has no answer and is given the time limit. After three such, a size is given up."""
    found = []
    for formula in formulas:
        if sum(answer is None for answer, _ in found) < 3:
            try:
                found.append(call_in_worker(Limits(LIMIT, MEGABYTES), function, formula))
            except ncdp.NoAnswerError:
                found.append((None, LIMIT))
    return found


def of_ncdp(function, formulas):
    """The whole call, with its way to the worker and back, and its verification."""
    function(formulas[0])
    found = []
    for formula in formulas:
        began = time.perf_counter()
        found.append((function(formula), time.perf_counter() - began))
    return found


def with_all_atoms(rng, atoms):
    while len((formula := random_formula(rng, 3 * atoms - 1, atoms)).atoms) < atoms:
        pass
    return formula


def main():
    import questions as peers  # by this name, a worker can import it

    questions = {
        "simplify": (lambda f: occurrences(ncdp.simplify(f).formula), peers.sympy_simplify, peers.pyeda_simplify),
        "count": (ncdp.count, peers.sympy_count, peers.pyeda_count),
    }
    for name, (own, *others) in questions.items():
        rows = []
        for atoms in SIZES:
            rng = random.Random(SEED + atoms)
            formulas = [with_all_atoms(rng, atoms) for _ in range(FORMULAS)]
            ours = of_ncdp(own, formulas)
            row = [
                atoms,
                f"{1000 * median(s for _, s in ours):.1f}",
                "" if name == "count" else sum(n for n, _ in ours),
            ]
            for theirs in (of_peer(other, formulas) for other in others):
                pairs = list(zip(ours, theirs, strict=False))
                answers = [(a, b) for (a, _), (b, _) in pairs if b is not None]
                assert name != "count" or all(a == b for a, b in answers)
                ratios = [b / a for (_, a), (_, b) in pairs]
                row += [f"{len(answers)} of {len(pairs)}", f"{median(ratios):.1f}, least {min(ratios):.1f}"]
                lengths = f"{sum(b for _, b in answers)} to {sum(a for a, _ in answers)}"
                row += ["" if name == "count" else f"{lengths}, shorter on {sum(b < a for a, b in answers)}"]
            rows.append(row)
        columns = (f"{peer} {column}" for peer in ("SymPy", "PyEDA") for column in ("answers", "time", "length"))
        report((f"{name}: atoms", "ms", "length", *columns), rows)


if __name__ == "__main__":
    main()
