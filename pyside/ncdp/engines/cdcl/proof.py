"""Proofs from CaDiCaL: one of the input, and plain DRUP for the clauses that it was given."""

from pathlib import Path

from ncdp.formats.writers import dimacs_numbers, write_dimacs
from ncdp.messages import Task
from ncdp.proofs.cadical import code_of, codes_in, refutation_of
from ncdp.proofs.elaboration import solved
from ncdp.proofs.writer import Writer
from ncdp_translations.clausal.definitional import tseitin
from ncdp_translations.formula import Formula, complement


def certify_cdcl(task: Task, writer: Writer) -> bool:
    """Whether the formula is valid."""
    goal = writer.literals(task.formula)[task.formula]
    if (lemma := solved(writer, [goal])) is None:
        return False
    writer.conclude(goal, [lemma])
    return True


def write_drup(formula: Formula, proof: Path, problem: Path) -> None:
    """A refutation of clauses for the negation of a valid formula, and those clauses."""
    clauses = tseitin(complement(formula))
    numbers, refutation = dimacs_numbers(clauses), refutation_of(clauses.clauses)
    spelled = {code_of(sign * own): str(sign * n) for own, n in enumerate(numbers.values(), 1) for sign in (1, -1)}
    with proof.open("w") as stream:
        for step in refutation.steps[:-1] if refutation else ():
            print(*map(spelled.__getitem__, codes_in(step.literals)), 0, file=stream)
        print(0, file=stream)
    lines = write_dimacs(clauses, numbers).split("\n")  # some checkers take no comments
    problem.write_text("".join(f"{line}\n" for line in lines if not line.startswith("c")))
