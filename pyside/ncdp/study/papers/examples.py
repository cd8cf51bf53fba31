"""The papers' worked examples: what each paper prints, beside what ncdp does."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product

from ncdp.basics.steps import Step
from ncdp.catalog.naming import engine
from ncdp.formats.problem import Problem, Question
from ncdp.formats.reading import written_formula
from ncdp.questions.translating import translate
from ncdp.solving.confirming import decide
from ncdp.solving.result import Result
from ncdp.tasks.options import checked_options
from ncdp_translations.formula import Formula

F_A = "((a & (a => (b & ~b))) | (c & d)) => (c & d)"
SAKHAROV = (
    (
        "(p | q) => ((p | q | r) & (r => ((q => r) & (~r | p | q))))",
        "r",
        ("(~p & ~q) | ((p | q) & (p | q))", "true"),
    ),
    (
        "(q | r | ~s) & ((q | r) => s) & ((p => (q => r)) => ((p => q) => (p => r)))",
        "s",
        (
            "(q | r | ~s) & ((~q & ~r) | s) & ((q & ~r) | ~q | r)",
            "(q | r | ~s) & ((~q & ~r) | s) & (q | ~q | r)",
            "(q | r) & ~q & ~r & (q | ~q | r)",
            "false",
        ),
    ),
    (
        "(((p => ~s) => (q & ~r)) & (q => r)) => ((p => (~s & q)) => (r & ~s))",
        "r, p",
        (
            "((~p | ~s | ~s) & (((~p | ~s) & ~q) | q)) | (p & (s | ~q))",
            "((~p | ~s) & (~p | ~s | q)) | (p & (s | ~q))",
            "(~s & (~s | q)) | s | ~q",
            "true",
        ),
    ),
)
"""Each example's formula, the variables that it splits, and the last formulas that it goes through."""


@dataclass(frozen=True)
class Example:
    """A worked example.

    `found` is None if an engine gave no verdict. Formulas in it and in `printed` have their operands sorted.
    """

    paper: str
    place: str
    title: str
    printed: str
    found: str | None
    trace: tuple[Step, ...]


def _sort_operands(formula: Formula | str) -> str:
    formula = written_formula(formula) if isinstance(formula, str) else formula
    if formula.op not in ("and", "or"):
        return str(formula)
    return "(" + (" & " if formula.op == "and" else " | ").join(sorted(map(_sort_operands, formula.args))) + ")"


def _example(paper: str, place: str, title: str, printed: str, result: Result, found: str) -> Example:
    return Example(paper, place, title, printed, found if result.decided else None, result.trace)


Ask = Callable[[Question, str, str], Result]
"""Asks a question about a formula's text, of the engine that a text names, and traces it."""


def worked_examples(memory: float | None) -> Iterator[Example]:
    options = checked_options(memory=memory, trace=True)

    def ask(question: Question, text: str, name: str) -> Result:
        return decide(Problem(written_formula(text)), question, engine(name), options)

    result = ask("valid", F_A, "otten")
    printed = "[[[[-a],[a,[[-b],[b]]]],[[-c],[-d]]],[c,d]]"
    yield Example(
        "Otten", "section 3, Figure 4", "The matrix of F_a", printed, translate(F_A, "matrix").text(), result.trace
    )
    yield from _sakharov(ask)
    yield from _stepien(ask)
    yield from _lectures(ask)


def _sakharov(ask: Ask) -> Iterator[Example]:
    for number, (text, splits, stages) in enumerate(SAKHAROV, 1):
        result = ask("valid", text, "trvld:faithful")
        chosen = ", ".join(step.variable for step in result.trace if step.variable and step.before is None)
        reached = [step.after for step in result.trace if step.rule == "now" and step.after is not None]
        printed = f"splits {splits}: " + " ~> ".join(map(_sort_operands, stages))
        found = f"splits {chosen}: " + " ~> ".join(map(_sort_operands, reached[-len(stages) :]))
        yield _example("Sakharov", "section Examples", f"Example {number}", printed, result, found)


def _stepien(ask: Ask) -> Iterator[Example]:
    cases = (("p => p", "valid, width 1"), ("(p => p) => (((p => q) => p) => q)", "not_valid, width 2"))
    for number, (text, printed) in enumerate(cases, 1):
        result = ask("valid", text, "valuation:faithful")
        found = f"{result.verdict}, width {result.stats.get('width')}"
        yield _example(
            "Stępień",
            f"section 3, Figure {number}",
            f"Example {number}",
            printed.replace("_", " "),
            result,
            found.replace("_", " "),
        )


def _lectures(ask: Ask) -> Iterator[Example]:
    odd = [signs for signs in product(("", "~"), repeat=4) if signs.count("~") % 2]
    eight = " & ".join("(" + " | ".join(map(str.__add__, signs, "PQRS")) + ")" for signs in odd)
    named = "Q2 & (~Q2 | ~Q1 | R) & (~Q2 | Q1 | ~R) & (Q2 | Q1 | R) & (Q2 | ~Q1 | ~R)"
    for place, title, text, form, printed in (
        ("Example 2.4.2", "CNF by six steps", "(P | Q) <=> R", "cnf", "(~P | R) & (~Q | R) & (~R | P | Q)"),
        (
            "section 2.4, Complexity",
            "A CNF of eight clauses, with one misprint mended",
            "(P <=> Q) <=> (R <=> S)",
            "cnf",
            eight,
        ),
        (
            "Example 2.5.2",
            "Tseitin's clauses",
            "(P | Q) <=> R",
            "tseitin",
            f"{named} & (~Q1 | P | Q) & (Q1 | ~P) & (Q1 | ~Q)",
        ),
    ):
        translation = translate(text, form, trace=True, faithful=form == "tseitin")
        yield Example(
            "Lectures", place, title, _sort_operands(printed), _sort_operands(translation.formula), translation.trace
        )
    result = ask("sat", "(~P | R) & (~Q | R) & (~R | P | Q)", "dpll")
    assigned = ((step.rule, *item) for step in result.trace for item in (step.assignment or {}).items())
    found = ", ".join(f"{rule} {name if value else '~' + name}" for rule, name, value in assigned)
    yield _example("Lectures", "Example 2.6.1", "DPLL", "split ~R, unit ~P, unit ~Q", result, found)
    for order, nodes in (("P1,P2,P3,P4,P5,P6", 2 * 3 + 2), ("P1,P3,P5,P2,P4,P6", 2 ** (3 + 1))):
        result = ask("valid", "(P1 & P2) | (P3 & P4) | (P5 & P6)", f"obdd:order={order.replace(',', '+')}")
        title = f"An OBDD under the order {order}"
        yield _example("Lectures", "section 2.8", title, f"{nodes} nodes", result, f"{result.stats.get('nodes')} nodes")
