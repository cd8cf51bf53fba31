"""What a program's entry gets: a matrix, the formula itself, or clauses."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from ncdp.engines.prolog.program import Program
from ncdp.swipl.terms import Goal
from ncdp.tasks.messages import Task
from ncdp.tasks.provers import Warn
from ncdp_translations.clausal.definitional import plaisted_greenbaum
from ncdp_translations.formula import Formula, atom, complement, implies
from ncdp_translations.matrix import Matrix, flat_matrix
from ncdp_translations.nnf import push_negations, require_tree
from ncdp_translations.semantics import Model
from ncdp_translations.set_matrix import pure_values, set_matrix, without_pure

_BYTES_FOR_A_NODE = 100
"""A list cell takes 24 bytes, and a split holds the matrix and its reduced copies."""
_NEGATIONS = ("-", "number", "~", "not", "neg", "\\+")


@dataclass(frozen=True)
class Prepared:
    """What an entry is called with.

    `pure` has the values that the pure rule gave before, and `matrix` is what a trace shows.
    """

    goal: Goal
    matrix: Matrix | None = None
    pure: Model = field(default_factory=dict)


class CallingConvention(NamedTuple):
    prepare: Callable[[Task], Prepared]
    success_is_valid: bool = True
    has_ottens_matrices: bool = True


def _node_limit(task: Task) -> int:
    return task.options.memory_bytes // _BYTES_FOR_A_NODE


def for_matrices(program: Program) -> CallingConvention:
    """The pure rule leaves tails, such as `[[a,b]|d]`, only for a program whose own reduce/4 does."""
    leaves_tails = program.leaves_tails()

    def prepare(task: Task) -> Prepared:
        matrix = task.matrix or set_matrix(task.formula, limit=_node_limit(task))
        if pure := pure_values(matrix):
            matrix = without_pure(matrix, pure) if leaves_tails else set_matrix(task.formula, pure, _node_limit(task))
        return Prepared(Goal.of_matrix(matrix), matrix, pure)

    return CallingConvention(prepare)


def for_formulas(program: Program, entry: str | None, warn: Warn) -> CallingConvention:
    p = atom("p")
    if entry and [program.probe(Goal.of_formula(formula)) for formula in (implies(p, p), p)] != [True, False]:
        warn(f"{entry}/1 does not tell 'p => p' from 'p'; if it takes a matrix or clauses, say so with --takes")

    def prepare(task: Task) -> Prepared:
        if program.has_dp:
            require_tree(push_negations(task.formula), _node_limit(task), "the matrix")
        return Prepared(Goal.of_formula(task.formula))

    return CallingConvention(prepare, has_ottens_matrices=program.has_dp)


def find_clause_convention(program: Program, entry: str, warn: Warn) -> CallingConvention:
    """Find out by tiny problems how a prover of clauses writes a negation, and whether its success means a model."""
    p, q = atom("p"), atom("q")
    problems: list[list[list[Formula]]] = [[[p, q], [~p]], [[p], [~p]]]  # satisfiable, and not
    for negation in _NEGATIONS:
        answers = [program.probe(Goal.of_matrix(flat_matrix(clauses), negation)) for clauses in problems]
        if answers in ([True, False], [False, True]):
            refutes = bool(answers[1])
            break
    else:
        negation, refutes = _NEGATIONS[0], False
        warn(f"{entry}/1 does not tell [[p,q],[-p]] from [[p],[-p]]; its success is taken to mean satisfiable")
    if refutes:
        warn(
            f"{entry}/1 succeeds on [[p],[-p]] and fails on [[p,q],[-p]], so its success is taken to mean unsatisfiable"
        )

    def prepare(task: Task) -> Prepared:
        clauses = plaisted_greenbaum(complement(task.formula))
        matrix = flat_matrix(map(clauses.literal, clause) for clause in clauses.clauses)
        return Prepared(Goal.of_matrix(matrix, negation), matrix)

    return CallingConvention(prepare, success_is_valid=refutes, has_ottens_matrices=False)
