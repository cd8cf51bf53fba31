"""A rule's formulas, which are refused if they can be read in two ways that differ."""

from ncdp.basics.errors import ParseError, with_cause
from ncdp.basics.oracle import is_satisfiable_quickly
from ncdp.formats import advice
from ncdp.formats.gate import doubt_that_matters
from ncdp.formats.infix import parse_formula, parse_input
from ncdp.formats.misreading.doubts import rule_readings
from ncdp.formats.pasted import operators
from ncdp.formats.problem import Problem, with_doubts
from ncdp.formats.source import Source
from ncdp.rules.language.tokens import Tokens
from ncdp_translations.formula import Formula, implies
from ncdp_translations.language import USUAL


def parse_pattern(source: Source, tokens: Tokens, is_whole_input: bool = False) -> Formula:
    """Parse one formula of a rule. Like any other formula, it must pass the reading gate."""
    calls = {text.lower()[:-1] for kind, text, _ in tokens if kind == "open" and len(text) > 1}
    for _, text, offset in tokens if calls == {"not"} else ():
        if text == "<=":
            raise source.error(offset, "beside a call of not, '<=' may point either way: write '->' or '<-'")
    try:
        tokens = operators.resolve_operators(source, tokens, None)
        formula = parse_input(source, tokens) if is_whole_input and tokens[1:] else parse_formula(source, tokens, {})
    except ParseError as error:
        raise with_cause(error, advice.without_options(error.cause)) from None
    _require_one_reading(source, tokens, formula)
    return formula


def _require_one_reading(source: Source, tokens: Tokens, formula: Formula) -> None:
    problem = with_doubts(Problem(formula), rule_readings(source, tokens, formula))
    if doubt := doubt_that_matters(problem, "meaning"):
        readings = f"{formula}, or {'something else' if doubt.other is None else doubt.other}"
        raise source.error(tokens[0][2], f"this has two readings: {readings}. {doubt.remark}")


def require_clear_constants(source: Source, offset: int, conclusion: Formula, premises: Formula) -> None:
    """Refuse a rule that is sound or invertible only if `T` and `F` are constants. They stand for any formula."""
    names = {*conclusion.atoms, *premises.atoms}
    constants = {name: name == "T" for name, neighbour in ("TS", "FG") if name in names and neighbour not in names}
    is_in_doubt = constants and source.syntax.language == USUAL
    for claim in (implies(premises, conclusion), implies(conclusion, premises)) if is_in_doubt else ():
        if is_satisfiable_quickly(~claim) != is_satisfiable_quickly(~claim.substitute(constants)):
            name = min(constants)
            remedy = f"write {'true' if constants[name] else 'false'}, or another capital"
            raise source.error(offset, f"{name} may mean a constant or any formula, and here that matters: {remedy}")
