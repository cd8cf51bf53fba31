"""A sequence of calls as a Python script that needs no ncdp: the target's own file, and then the calls."""

import ast
from pathlib import Path

from ncdp.differential.findings import Finding
from ncdp.differential.replies import questions, with_units
from ncdp.oracle import has_model_quickly

_CHECKED = """

class CheckedSolver:
    def __init__(self):
        self.solver, self.clauses = {maker}, []

    def add_clause(self, literals):
        self.clauses.append(literals)
        self.solver.add_clause(list(literals))

    def solve(self, assumptions, expected):
        verdict = self.solver.solve(assumptions=list(assumptions))
        assert expected is None or verdict in (expected, None), ("solve gave", verdict)
        try:
            if verdict and hasattr(self.solver, "get_model"):
                self.check_model(self.solver.get_model(), assumptions)
            if verdict is False and assumptions and hasattr(self.solver, "get_core"):
                self.check_core(list(self.solver.get_core() or ()), assumptions)
        except NotImplementedError:
            pass

    def check_model(self, model, assumptions):
        true = set([*(model or ()), *assumptions]) - set([0])
        holds = all(any(x in true or -x in clause for x in clause) for clause in self.clauses)
        assert model is None or (holds and not any(-x in true for x in true)), ("the model is", model)

    def check_core(self, core, assumptions):
        other = CheckedSolver()
        for clause in self.clauses + [[x] for x in core]:
            other.add_clause(clause)
        assert set(core) <= set(assumptions) and not other.solver.solve(assumptions=[]), ("the core is", core)


checked = CheckedSolver()
"""
_NO_SOURCE = """def new_solver():
    raise NotImplementedError("the target was in no file: make its solver here")"""
_IN_ITS_FOLDER = """import pathlib, sys
__file__ = str((pathlib.Path(__file__).parent / {path!r}).resolve())
sys.path.insert(0, str(pathlib.Path(__file__).parent))
"""


def script(finding: Finding, file: Path | None, maker: str, path: str) -> str:
    """`maker` is the call that makes a solver. The script reaches the target's `file` by this `path`."""
    calls = finding.calls or ()
    verdicts = {place: has_model_quickly(with_units(clauses, assumed)) for place, clauses, assumed in questions(calls)}
    lines = [
        f"checked.{name}({list(literals)}" + (f", expected={verdicts[place]})" if name == "solve" else ")")
        for place, (name, literals) in enumerate(calls)
    ]
    source, maker = (_without_ncdp(file, path), maker) if file else (_NO_SOURCE, "new_solver()")
    heading = f"# {finding.kind}: this fails until the fault is mended."
    return f"{heading}\n\n{source}\n{_CHECKED.format(maker=maker)}" + "\n".join(lines) + "\n"


def _without_ncdp(file: Path, path: str) -> str:
    """It keeps its place only if it needs that, to find other files."""
    module = _Unmarking().visit(ast.parse(file.read_bytes()))
    nodes = list(ast.walk(module))
    imported = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    imported += [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)]
    has_neighbours = any(any(file.parent.glob(f"{name.partition('.')[0]}*")) for name in imported if name)
    if has_neighbours or any(isinstance(node, ast.Name) and node.id == "__file__" for node in nodes):
        futures = [place for place, node in enumerate(module.body, 1) if getattr(node, "module", "") == "__future__"]
        module.body.insert(max(futures, default=0), ast.parse(_IN_ITS_FOLDER.format(path=path)))
    return ast.unparse(module).replace("\n\ndef ", "\n\n\ndef ").replace("\n\nclass ", "\n\n\nclass ")


def _is_mark(node: ast.expr) -> bool:
    return isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] == "target"


class _Unmarking(ast.NodeTransformer):
    """Takes out the imports of ncdp, `ncdp.target`, and what only a main program runs."""

    def visit_Module(self, node: ast.Module) -> ast.AST:
        for statement in node.body:
            if isinstance(statement, ast.Import):
                statement.names = [alias for alias in statement.names if alias.name != "ncdp"]
        node.body = [statement for statement in node.body if not _is_left_out(statement)]
        for each in ast.walk(node):
            if isinstance(each, ast.FunctionDef | ast.ClassDef):
                each.decorator_list = [other for other in each.decorator_list if not _is_mark(other)]
        return self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        return node.args[0] if _is_mark(node.func) and node.args else self.generic_visit(node)


def _is_left_out(statement: ast.stmt) -> bool:
    match statement:
        case ast.Import(names=[]) | ast.ImportFrom(module="ncdp"):
            return True
        case ast.If(test=test):
            return ast.unparse(test) == "__name__ == '__main__'"
    return False
