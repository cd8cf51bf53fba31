"""Pictures of a problem, and the page that steps through a derivation."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ncdp import storage
from ncdp.engines.deciding import decide
from ncdp.engines.obdd import variable_order
from ncdp.engines.options import Options
from ncdp.engines.pool import Isolated
from ncdp.engines.result import Result
from ncdp.errors import InputError, NoAnswerError
from ncdp.formats.problem import Problem
from ncdp.formats.reading import Input, as_problem
from ncdp.views import dot, graphs, matrices, page, text
from ncdp_translations.formula import Formula, complement
from ncdp_translations.matrix import Matrix, build_matrix
from ncdp_translations.obdd import Diagram

VIEWS = ("matrix", "formula", "search", "trvld", "valuation", "obdd", "kripke")
OUTPUTS = {".svg": "svg", ".dot": "dot", ".gv": "dot", ".png": "png", ".txt": "text", ".tex": "latex"}
_OF_MATRIX = {"svg": matrices.as_svg, "text": matrices.as_text, "latex": matrices.as_latex}


@dataclass(frozen=True)
class Picture:
    """It shows itself in a notebook."""

    view: str
    _dot: str = field(repr=False)
    _options: Options = field(repr=False)
    _matrix: Matrix | None = field(default=None, repr=False)

    def render(self, output: str = "svg") -> bytes:
        """As svg, dot or png; a matrix also as text or latex."""
        if self._matrix and output in _OF_MATRIX:
            return _OF_MATRIX[output](self._matrix).encode()
        if output not in ("svg", "dot", "png"):
            raise InputError(f"the view {self.view} has no output '{output}': it has svg, dot and png")
        return (
            self._dot.encode() if output == "dot" else bytes(_isolated(self._options, dot.laid_out, self._dot, output))
        )

    def save(self, path: str | os.PathLike[str], output: str | None = None) -> None:
        """By default, the extension says in which form."""
        storage.write_bytes(Path(path), self.render(output or output_for(path)))

    def _repr_svg_(self) -> str:
        return self.render().decode()


def output_for(path: str | os.PathLike[str]) -> str:
    if (suffix := Path(path).suffix.lower()) not in OUTPUTS:
        raise InputError(f"{path}: a picture's name ends in one of {', '.join(OUTPUTS)}")
    return OUTPUTS[suffix]


def _isolated(options: Options, function: Any, *arguments: Any) -> Any:
    isolated = Isolated(options, preload=[function.__module__])
    try:
        return isolated.call(function, *arguments)
    finally:
        isolated.close()


def draw(input: Input, view: str = "matrix", engine: str = "otten", **options: Any) -> Picture:
    """`engine` is for the view search. That, trvld and valuation follow the input's own question."""
    if view not in VIEWS:
        raise InputError(f"there is no view '{view}'; the views are {', '.join(VIEWS)}")
    problem = as_problem(input)
    given = {"trace": view in ("search", "valuation"), "logic": "intuitionistic" if view == "kripke" else None}
    checked = Options.of(**options | given)
    if view == "matrix":
        matrix = build_matrix(problem.formula, limit=matrices.MAX_NODES)
        return Picture(view, matrices.as_dot(problem._matrix or matrix), checked, problem._matrix or matrix)
    return Picture(view, str(_graph(view, problem, engine, checked)), checked)


def _graph(view: str, problem: Problem, engine: str, options: Options) -> dot.Graph:
    graph: dot.Graph
    if view == "formula":
        graph = graphs.formula_graph(problem.formula)
    elif view == "obdd":
        graph = _isolated(options, _obdd, problem.formula, variable_order(problem.atoms, options.order))
    elif view == "trvld":
        goal = problem.formula if problem.question == "valid" else complement(problem.formula)
        graph = _isolated(options, _derivation, goal, options)
    elif view == "kripke":
        if not (model := _decided(decide(problem, "valid", "auto", options)).kripke):
            raise InputError("the input is intuitionistically valid, so there is no countermodel to draw")
        graph = graphs.kripke_graph(model, problem.formula)
    else:
        result = _decided(decide(problem, problem.question, engine if view == "search" else view, options))
        graph = (graphs.search_tree if view == "search" else graphs.valuation_graph)(result.trace)
    return graph


def _decided(result: Result) -> Result:
    if result.exit_status == 2:
        raise InputError(result.reason)
    if not result.decided:
        raise NoAnswerError(result.cause or "", result.reason or "")
    return result


def _obdd(formula: Formula, order: tuple[str, ...]) -> dot.Graph:
    diagram = Diagram(order)
    return graphs.obdd_graph(diagram, diagram.build(formula))


def _derivation(formula: Formula, options: Options) -> dot.Graph:
    from ncdp.rules.loading import load_rules
    from ncdp.rules.procedure import Derivation, NoProgressError
    from ncdp.rules.ruleset import RuleError
    from ncdp.views.derivations import derivation_graph

    try:
        return derivation_graph(Derivation(formula, load_rules(options.rules), options.faithful))
    except (NoProgressError, RuleError) as error:
        raise InputError(str(error)) from None


def write_trace(result: Result, path: str | os.PathLike[str]) -> None:
    """A self-contained page that steps through the trace of a result."""
    if not result.trace:
        raise InputError("the result has no trace: ask for it with trace=True")
    content = page.render(
        "trace.html",
        title=f"{result.engine} on {text.label(result.input, 200)}",
        outcome="\n".join(text.outcome_lines(result, named=False, stats=False)),
        steps=[(step.rule, step.text, step.depth) for step in result.trace],
    )
    storage.write_text(Path(path), content)
