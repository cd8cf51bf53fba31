"""A derivation in the user's own calculus, or the branch that stays open."""

from collections.abc import Iterator, Sequence

from ncdp.basics.errors import NoAnswerError
from ncdp.calculi import latex
from ncdp.calculi.calculus import Calculus
from ncdp.calculi.derivations import SearchRecord, find_derivation, tableau_entries
from ncdp.calculi.writing import PRINTED
from ncdp.logics.logic import Explained
from ncdp.rules.language.rule import Sequent, join_in_chains
from ncdp.tasks.options import Options
from ncdp.views.prose import MAX_ROWS, Line, Prose, Words
from ncdp_translations.formula import Formula, subformulas
from ncdp_translations.graph import separate_items

_SIGNS = ("T ", "F ")
_MAY_BE_LONGER = "There may be a shorter one. A higher time limit gives more time to look for it."


def explain_search(
    calculus: Calculus, goal: Formula, is_derived: bool, options: Options, as_latex: bool, package: str | None
) -> Explained:
    """Show the derivation of the goal, or the branch that stays open. A long search that failed is left out whole."""
    latex.require_trees(calculus, package)
    try:
        found = find_derivation(calculus, goal, is_derived, options)
    except NoAnswerError as error:
        if is_derived:
            raise
        return Explained([Line([f"{str(error).capitalize()}."])], is_summary=True)
    return Explained(*_lay_out_derivation(calculus, goal, found, is_derived, as_latex, package))


def _lay_out_derivation(
    calculus: Calculus, formula: Formula, found: SearchRecord, is_derived: bool, as_latex: bool, package: str | None
) -> tuple[Prose, bool]:
    write, openings = _KINDS[calculus.kind]
    rows, what = list(write(calculus, formula, found)), openings[not is_derived]
    used = {node.op for node in subformulas(formula)}
    defined: list[str | Formula] = []
    for left, right in (rule.sides for op, rule in calculus.definitions.items() if op in used):
        defined += ["; " if defined else " Here ", left, " stands for ", right]
    opening = Line([what.format(calculus.name), *defined, "." if defined else ""])
    closing = [] if found.is_shortest else [Line([_MAY_BE_LONGER])]
    if as_latex and is_derived and (figure := latex.derivation_figure(calculus, formula, found, package)):
        return [opening, figure, *closing], False
    left_out = [Line([f"({len(rows) - MAX_ROWS:,} more are left out.)"], 0)] if len(rows) > MAX_ROWS else []
    is_read_upwards = is_derived and calculus.kind == "sequents"
    shown = [*left_out, *rows[-MAX_ROWS:]] if is_read_upwards else [*rows[:MAX_ROWS], *left_out]
    return [opening, *shown, *closing], bool(left_out)


def _sequent(sequent: Sequent) -> Words:
    left, right = (separate_items(map(join_in_chains, side), ", ") for side in sequent)
    return [*left, f"{' ' * bool(left)}{PRINTED.turnstile}{' ' * bool(right)}", *right]


def _from(rule: str, numbers: Sequence[int]) -> str:
    return f"{rule}, from {', '.join(map(str, numbers))}" if numbers else rule


def _lay_out_sequents(calculus: Calculus, formula: Formula, found: SearchRecord) -> Iterator[Line]:
    if found.open_end is None:
        for number, (step, places) in enumerate(zip(found.steps, found.premises, strict=True), 1):
            yield Line(_sequent(step.sequent), 0, f"{number}.", _from(step.rule, [place + 1 for place in places]))
        return
    for number, step in enumerate(found.steps, 1):
        yield Line(_sequent(step.sequent), 0, f"{number}.", f"{step.rule} needs {number + 1}")
    yield Line(_sequent(found.open_end), 0, f"{len(found.steps) + 1}.", "open")


def _lay_out_tableau(calculus: Calculus, formula: Formula, found: SearchRecord) -> Iterator[Line]:
    """The rows of a tableau. The first formula of each branch has a dash."""
    for entry in tableau_entries(calculus, formula, found):
        words: Words = [entry.ending] if entry.formula is None else _sign_formula(calculus, entry.side, entry.formula)
        dash = ("- " if entry.begins_branch else "  ") if entry.level else ""
        label = "" if entry.formula is None else f"{entry.number}."
        yield Line([dash, *words], max(entry.level - 1, 0), label or " ", _from(entry.rule, entry.sources))


def _sign_formula(calculus: Calculus, side: int, formula: Formula) -> Words:
    if calculus.signs == "sets":
        return [f"{formula.op} ", join_in_chains(formula.args[0])]
    return [_SIGNS[side] if calculus.signs == "TF" else "", join_in_chains(formula)]


def _lay_out_rewrites(calculus: Calculus, formula: Formula, found: SearchRecord) -> Iterator[Line]:
    yield Line([join_in_chains(calculus.prepare(formula))], 0, "1.")
    for number, step in enumerate(found.steps, 2):
        yield Line([join_in_chains(step.premises[0].right[0])], 0, f"{number}.", step.rule)


_KINDS = {
    "sequents": (
        _lay_out_sequents,
        ("This is its derivation in {}.", "In {}, the search fails, and this branch stays open."),
    ),
    "tableau": (
        _lay_out_tableau,
        ("This is its closed tableau in {}.", "In {}, this branch of its tableau stays open."),
    ),
    "rewriting": (
        _lay_out_rewrites,
        ("This is how {} rewrites it to ⊤.", "This is how {} rewrites it to its normal form."),
    ),
}
