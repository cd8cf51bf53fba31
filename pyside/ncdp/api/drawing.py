"""Pictures of a problem."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Unpack

from ncdp.api.engine_choice import EngineLike, choose_engine
from ncdp.api.inputs import AnyInput, load_problem, one_value
from ncdp.api.option_gate import refuse_options
from ncdp.api.request import Keywords, Request, with_options
from ncdp.basics.errors import FAILED_EVIDENCE, Cause, InputError, NoAnswerError, refuse_option
from ncdp.basics.limits import Limits
from ncdp.calculi.heading import require_rule_set
from ncdp.catalog import naming
from ncdp.catalog.bundled import PROCEDURES, variable_order
from ncdp.catalog.engine import Engine, values_of
from ncdp.formats.gate import pass_gate
from ncdp.formats.problem import Problem, Use, details, goal_of
from ncdp.logics import LOGICS
from ncdp.logics.logic import Logic
from ncdp.solving.confirming import decide
from ncdp.solving.result import Result, evidence_of, provenance
from ncdp.solving.text import remark, verdict_in_words
from ncdp.storage.files import write_file
from ncdp.tasks.options import Options
from ncdp.views import graphs, latex_pictures, matrices
from ncdp.views.graphs import Graph, lay_out
from ncdp.views.text import spell_value
from ncdp.workers.pool import call_in_worker
from ncdp_translations.formula import Formula
from ncdp_translations.language import USUAL
from ncdp_translations.matrix import Matrix, build_matrix
from ncdp_translations.obdd import Diagram

VIEWS = ("matrix", "formula", "search", "trvld", "valuation", "obdd", "kripke", "values")
OUTPUTS = {".svg": "svg", ".dot": "dot", ".gv": "dot", ".png": "png", ".pdf": "pdf", ".txt": "text", ".tex": "latex"}
_OF_MATRIX = {"svg": matrices.as_svg, "text": matrices.as_text, "latex": matrices.as_latex}


@dataclass(frozen=True)
class Picture:
    """A picture of a problem, which shows itself in a notebook. `warnings` are the reader's and the engine's."""

    view: str
    _dot: str = field(repr=False)
    _limits: Limits = field(repr=False)
    _matrix: Matrix | None = field(default=None, repr=False)
    _files: tuple[str, ...] = field(default=(), repr=False)  # no output may replace one of these
    warnings: tuple[str, ...] = ()
    _latex: Callable[[], str] | None = field(default=None, repr=False, compare=False)

    def render(self, output: str = "svg") -> bytes:
        """The picture as svg, dot, png or pdf. A matrix also has text, and all but valuation and values have latex."""
        if self._matrix and output in _OF_MATRIX:
            return _OF_MATRIX[output](self._matrix).encode()
        if self._latex and output == "latex":
            return self._latex().encode()
        if output not in ("svg", "dot", "png", "pdf"):
            known = "svg, dot, png, pdf and latex" if self._latex else "svg, dot, png and pdf"
            raise InputError(f"the view {self.view} has no output '{output}': it has {known}")
        return self._dot.encode() if output == "dot" else call_in_worker(self._limits, lay_out, self._dot, output)

    def save(self, path: str | os.PathLike[str], output: str | None = None) -> None:
        """Write the picture to a file. By default, the file's extension says in which form."""
        write_file(path, self.render(output or output_for(path)), self._files)

    def _repr_svg_(self) -> str:
        return self.render().decode()


def output_for(path: str | os.PathLike[str]) -> str:
    if (suffix := Path(path).suffix.lower()) not in OUTPUTS:
        raise InputError(f"{path}: a picture's name ends in one of {', '.join(OUTPUTS)}")
    return OUTPUTS[suffix]


@with_options
def draw(
    input: AnyInput, view: str | None = None, engine: EngineLike | None = None, **options: Unpack[Keywords]
) -> Picture:
    """Draw the input. The view search shows any `engine`. It, trvld and valuation follow the input's own question.

    The usual view is the matrix. In another logic it is a countermodel: kripke, or the values of the subformulas.
    """
    return picture_of(input, view, engine, Request.of(options))


def _choose_logic_for_view(view: str, request: Request) -> Logic:
    """The request's logic. Without one, a Kripke model is of the first logic that has worlds."""
    logic = request.options.logic
    if view == "kripke" and "logic" not in request.given:
        return next(each for each in LOGICS.values() if each.has_worlds)
    fits = {"kripke": logic.has_worlds, "values": not logic.has_worlds, "formula": logic.language != USUAL}
    if not (fits.get(view, view == "search" or logic.is_boolean) or "logic" not in request.given):
        refuse_option("logic", f"the view {view} shows nothing of the logic {logic}")
    return logic


def picture_of(input: AnyInput, view: str | None, named: EngineLike | None, request: Request) -> Picture:
    logic = request.options.logic
    view = view or ("matrix" if logic.is_boolean else "kripke" if logic.has_worlds else "values")
    if view not in VIEWS:
        raise InputError(f"there is no view '{view}'; the views are {', '.join(VIEWS)}")
    refuse_options(request, ["proof", "drup", "certify", "stats", "trace"], "a picture does not show that")
    options = replace(request.options, trace=view in ("search", "valuation", "trvld"))
    request = replace(request, options=options).in_logic(_choose_logic_for_view(view, request))
    request = _choose_engine_for_view(view, named, request)
    options, logic = request.options, request.options.logic
    problem = load_problem(one_value(input, request.syntax), options.limits)
    use: Use = "valid" if view in ("kripke", "values") else problem.question if view in _OF_A_RUN else "meaning"
    by_output = view in ("formula", "matrix", "obdd")
    problem = pass_gate(problem, use, options.strict, by_output=by_output, decide=logic.decide_quickly, deny=logic.deny)
    engine, read = request.engine, (*map(str, details(problem).files), *filter(None, [logic.file]))
    picture = Picture(view, "", options.limits, None, read, problem.warnings)
    if view == "matrix":
        matrix = build_matrix(problem.formula, limit=matrices.MAX_NODES)
        return replace(
            picture, _dot=matrices.as_dot(details(problem).matrix or matrix), _matrix=details(problem).matrix or matrix
        )
    if view == "formula":
        latex: Callable[[], str] = partial(latex_pictures.formula_document, problem.formula)
        return replace(picture, _dot=str(graphs.formula_graph(problem.formula)), _latex=latex)
    if view == "obdd":
        order = variable_order(problem.atoms, values_of(engine)["order"])
        graph, labels = call_in_worker(options.limits, _obdd, problem.formula, order)
        latex = partial(call_in_worker, options.limits, latex_pictures.diagram_document, str(graph), labels)
        return replace(picture, _dot=str(graph), _latex=latex)
    graph, result = _OF_A_RUN[view](problem, engine, options)
    warnings = tuple(dict.fromkeys(picture.warnings + result.warnings))
    return replace(
        picture,
        _dot=str(graph),
        _files=provenance(result).files,
        warnings=warnings,
        _latex=_latex(view, problem, result, options.limits),
    )


def _latex(view: str, problem: Problem, result: Result, limits: Limits) -> Callable[[], str] | None:
    if view == "kripke":
        return partial(call_in_worker, limits, latex_pictures.kripke_document, result.kripke, problem.formula)
    make = {"search": latex_pictures.search_document, "trvld": latex_pictures.derivation_document}.get(view)
    outcome = "; ".join(filter(None, (f"Verdict: {verdict_in_words(result)}", remark(result))))
    return make and partial(make, result.trace, f"{outcome}.")


def _choose_engine_for_view(view: str, named: EngineLike | None, request: Request) -> Request:
    """The request with the engine that this view needs. A view that is some procedure's own takes that procedure."""
    owners = [procedure.name for procedure in PROCEDURES if view in procedure.views]
    if view in ("search", "kripke", "values"):
        return choose_engine(named, request)
    asked = naming.engine(named) if named else None
    if asked and asked.name in owners:
        return choose_engine(asked, request)
    if asked:
        refuse_option("engine", f"the view {view} is no picture of {asked.label}")
    return choose_engine(owners[0] if owners else "table", request)


def _draw_search(problem: Problem, engine: Engine, options: Options) -> tuple[Graph, Result]:
    result = _require_verdict(decide(problem, problem.question, engine, options))
    return graphs.with_remark(graphs.search_tree(result.trace), remark(result)), result


def _draw_valuation(problem: Problem, engine: Engine, options: Options) -> tuple[Graph, Result]:
    result = _require_verdict(decide(problem, problem.question, engine, options))
    return graphs.valuation_graph(result.trace), result


def _draw_countermodel(problem: Problem, engine: Engine, options: Options) -> tuple[Graph, Result]:
    result = _require_verdict(decide(problem, "valid", engine, options))
    if (model := evidence_of(result)) is None:
        raise InputError(f"the input is {options.logic.valid_in_words}, so there is no countermodel to draw")
    if not isinstance(model, dict):
        return graphs.kripke_graph(model, problem.formula), result
    return graphs.formula_graph(problem.formula, lambda node: spell_value(options.logic.evaluate(node, model))), result


def _draw_derivation(problem: Problem, engine: Engine, options: Options) -> tuple[Graph, Result]:
    """Draw TR-VLD's steps. The engine answers too, so that the picture has all that stands beside its verdict."""
    rules, faithful = values_of(engine)["rules"], values_of(engine)["faithful"]
    require_rule_set(rules)
    graph = call_in_worker(options.limits, _derivation, goal_of(problem), rules, faithful)
    result = decide(problem, problem.question, engine, options)
    if result.cause in FAILED_EVIDENCE:
        raise NoAnswerError(result.cause, result.reason or "")
    doubt = remark(result)
    warned = replace(result, warnings=(*result.warnings, f"{verdict_in_words(result)}, {doubt}")) if doubt else result
    return graphs.with_remark(graph, doubt), warned


_OF_A_RUN: dict[str, Callable[[Problem, Engine, Options], tuple[Graph, Result]]] = {
    "search": _draw_search,
    "valuation": _draw_valuation,
    "kripke": _draw_countermodel,
    "values": _draw_countermodel,
    "trvld": _draw_derivation,
}


def _require_verdict(result: Result) -> Result:
    if result.exit_status == 2:
        raise InputError(result.reason)
    if not result.decided:
        raise NoAnswerError(result.cause or Cause.GAVE_UP, result.reason or "")
    return result


def _obdd(formula: Formula, order: tuple[str, ...]) -> tuple[Graph, dict[str, str]]:
    diagram = Diagram(order)
    return graphs.obdd_graph(diagram, diagram.build(formula))


def _derivation(formula: Formula, rules: str | None, faithful: bool) -> Graph:
    # kanren is slow to import, and only the worker needs it
    from ncdp.rules.trvld.loading import load_rules
    from ncdp.rules.trvld.picture import derivation_graph
    from ncdp.rules.trvld.procedure import Derivation, NoProgressError
    from ncdp.rules.vocabulary.ruleset import RuleError

    try:
        return derivation_graph(Derivation(formula, load_rules(rules), faithful))
    except (NoProgressError, RuleError) as error:
        raise InputError(str(error)) from None
