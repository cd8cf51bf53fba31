"""Proofs from CaDiCaL: one of the input, and plain DRUP for the clauses that it was given."""

from collections.abc import Sequence

from ncdp.formats.writers import dimacs_numbers, write_dimacs
from ncdp.messages import Task
from ncdp.proofs.elaboration import elaborated
from ncdp.proofs.propagation import learned
from ncdp.proofs.writer import Writer
from ncdp_translations.clausal.clauses import Clauses
from ncdp_translations.clausal.definitional import definitions
from ncdp_translations.formula import complement


def certify_cdcl(lines: Sequence[str], clauses: Clauses, task: Task, writer: Writer) -> None:
    """A helper atom stands for its subformula, so each learned clause is a lemma about subformulas."""
    negation = complement(task.formula)
    gates, steps = writer.literals(negation), list(learned(lines))
    variables = dict(enumerate(map(writer.atom, negation.atoms), 1))
    if clauses.helpers:
        variables |= {n: gates[node] for node, n in definitions(negation, by_polarity=False)[1].items() if n > 0}

    def renamed(clause: Sequence[int], names: dict[int, int]) -> list[int]:
        return [names[literal] if literal > 0 else -names[-literal] for literal in clause]

    lemma = elaborated(
        writer,
        [-gates[negation]],
        ((is_deleted, renamed(clause, variables)) for is_deleted, clause in steps),
        (renamed(clause, variables) for clause in clauses.clauses),
    )
    writer.conclude(-gates[negation], [lemma])
    if task.companions:
        numbers = dict(enumerate(dimacs_numbers(clauses).values(), 1))
        with task.companions[0].open("w") as stream:
            for is_deleted, clause in steps if (False, []) in steps else [*steps, (False, [])]:
                print(*(["d"] if is_deleted else []), *renamed(clause, numbers), 0, file=stream)
        lines = write_dimacs(clauses, dimacs_numbers(clauses)).split("\n")  # some checkers take no comments
        task.companions[1].write_text("".join(f"{line}\n" for line in lines if not line.startswith("c")))
