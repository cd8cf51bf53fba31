"""The script for a finding on a Python function: its file with ncdp taken out, followed by the call that fails."""

import ast
import os
from pathlib import Path

from ncdp.basics.oracle import has_model_quickly
from ncdp.basics.trials import Contract
from ncdp.catalog.engine import Engine, procedure_of, values_of
from ncdp.catalog.functions import SEPARATOR, TARGET
from ncdp.catalog.procedure import EXPECT, LOGIC, SYNTAX
from ncdp.formats.problem import goal_of
from ncdp.formats.prover_files import own_numbers
from ncdp.tasks.options import Options
from ncdp.testing.findings import Finding, problem_of
from ncdp.testing.fragments import find_fragment, marks_of, question_of
from ncdp.testing.judging import list_questions, with_units
from ncdp.testing.subjects import contract_of
from ncdp_translations.clausal.verbatim import numbered_clauses
from ncdp_translations.formula import Formula, subformulas
from ncdp_translations.language import sides_of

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
_FORMULA = '''import functools


class Formula:
    """A formula has a connective and operands, or else it is an atom with a name. Equal formulas are one object."""

    def __init__(self, op, args, name):
        self.op, self.args, self.name = op, args, name
        self.atoms = (name,) if name else tuple(dict.fromkeys(atom for part in args for atom in part.atoms))

    def fold(self, build):
        parts = [part.fold(build) for part in self.args]
        return build(self, parts) if callable(build) else build[self.op](*([self.name] if self.name else parts))

    def __invert__(self):
        return make("not", self)

    def __and__(self, other):
        return make("and", self, other)

    def __or__(self, other):
        return make("or", self, other)

    def __rshift__(self, other):
        return make("implies", self, other)

    def __repr__(self):
        return self.name or f"{self.op}{list(self.args)}"


@functools.cache
def make(op, *args, name=None):
    return Formula(op, args, name)
'''
_STOOD_IN_FOR = {"op", "args", "name", "atoms", "fold"}
_GAVE_UP = "class GaveUp(Exception):\n    pass\n"
_CLAUSES = "class Clauses(list):\n    variables = {variables}\n"
_WATCHDOG = "import faulthandler\n\nfaulthandler.dump_traceback_later({seconds:g}, exit=True)\n"
_VERDICTS = ("wrong_verdict", "incomplete")


def write_python_script(folder: Path, finding: Finding, engine: Engine, options: Options) -> str:
    """The script, or no text if the function is in no file or needs more of ncdp than a simple stand-in gives."""
    head = procedure_of(engine).head
    place, _, name = ((head(values_of(engine)) if head else None) or "").rpartition(SEPARATOR)
    file = Path(place) if Path(place).is_file() else None
    own = {key: value for key, value in engine.settings.items() if key not in (SYNTAX.name, EXPECT.name)}
    module = _without_ncdp(file, name, os.path.relpath(file, folder)) if file else None
    if finding.calls is not None:
        maker = f"{name}({', '.join(f'{key}={value!r}' for key, value in own.items())})"
        return _write_calls(finding, _spell(module) if module else _NO_SOURCE, maker if module else "new_solver()")
    contract = contract_of(engine, options) or Contract("valid")
    if module is None or _needs_ncdp(module, takes_formulas=not (finding.given or contract.dimacs)):
        return ""
    if engine.name != TARGET.name and not any(getattr(node, "arg", "") == LOGIC.name for node in ast.walk(module)):
        own.pop(LOGIC.name, None)
    helpers, arguments = _spell_arguments(finding, engine, contract, options)
    call = f"{name}({', '.join([*arguments, *(f'{key}={value!r}' for key, value in own.items())])})"
    uses_giving_up = any(isinstance(node, ast.Name) and node.id == "GaveUp" for node in ast.walk(module))
    parts = [_spell(module) + "\n", *[_GAVE_UP] * uses_giving_up, *helpers]
    parts += [_WATCHDOG.format(seconds=options.timeout)] if finding.kind == "hang" else []
    return "\n\n".join([*parts, f"result = {call}\nprint(result)\n{_spell_check(finding, contract)}"])


def _needs_ncdp(module: ast.Module, takes_formulas: bool) -> bool:
    """Whether the file still uses ncdp, or something that only a real formula has."""
    nodes = list(ast.walk(module))
    attributes = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    lacking = {name for name in dir(Formula) if name[0] != "_"} - _STOOD_IN_FOR if takes_formulas else set()
    names = {node.id for node in nodes if isinstance(node, ast.Name)} | {getattr(node, "arg", "") for node in nodes}
    imports = any((getattr(node, "module", None) or "").startswith("ncdp") for node in nodes)
    return imports or bool(attributes & lacking or names & {"ncdp", "trace"})


def _spell_arguments(
    finding: Finding, engine: Engine, contract: Contract, options: Options
) -> tuple[list[str], list[str]]:
    """The definitions that the arguments need, and the arguments."""
    problem, takes_premises = problem_of(finding), marks_of(engine, options).takes_premises
    if contract.dimacs:
        numbers = own_numbers(finding.formula, finding.declared)
        over = [str(list(map(int, finding.over or ())))] if contract.projected else []
        clauses = f"Clauses({numbered_clauses(finding.formula, numbers) or []})"
        return [_CLAUSES.format(variables=max(numbers.values(), default=0))], [clauses, *over]
    helpers, texts = [], [repr(text) for text in finding.given or ()]
    if not texts:
        question = question_of(problem, find_fragment([engine], options)) if takes_premises else finding.formula
        question = question if engine.name == TARGET.name or takes_premises else goal_of(problem, options.logic.deny)
        parts = [part for side in sides_of(question) for part in side] if takes_premises else [question]
        nodes = list(dict.fromkeys(node for part in parts for node in subformulas(part)))
        names = {node: f"part_{number}" for number, node in enumerate(nodes, 1)}
        made = (
            ", ".join([repr(n.op), *map(names.__getitem__, n.args), *[f"name={n.name!r}"] * bool(n.name)])
            for n in nodes
        )
        helpers = [_FORMULA, "".join(f"{names[node]} = make({text})\n" for node, text in zip(nodes, made, strict=True))]
        texts = [names[part] for part in parts]
    over = [repr(list(finding.over or ()))] if contract.projected else []
    return helpers, [f"[{', '.join(texts[:-1])}]", texts[-1]] if takes_premises else [*texts, *over]


def _spell_check(finding: Finding, contract: Contract) -> str:
    """An assertion that fails for the wrong verdict, or for a property that does not hold."""
    has_model = finding.evidence is not None or finding.kripke is not None
    if finding.kind == "property":
        return "assert result is None or result\n"
    if finding.kind not in _VERDICTS:
        return ""
    if contract.kind == "sat":
        return f"assert result {'not in' if has_model else 'in'} (False, None)\n"
    return f"assert result {'!=' if has_model else '=='} True\n"


def _write_calls(finding: Finding, source: str, maker: str) -> str:
    """The calls of an incremental solver, which `maker` makes."""
    calls = finding.calls or ()
    verdicts = {
        place: has_model_quickly(with_units(clauses, assumed)) for place, clauses, assumed in list_questions(calls)
    }
    lines = [
        f"checked.{name}({list(literals)}" + (f", expected={verdicts[place]})" if name == "solve" else ")")
        for place, (name, literals) in enumerate(calls)
    ]
    return f"{source}\n{_CHECKED.format(maker=maker)}" + "\n".join(lines) + "\n"


def _spell(module: ast.Module) -> str:
    return ast.unparse(module).replace("\n\ndef ", "\n\n\ndef ").replace("\n\nclass ", "\n\n\nclass ")


def _without_other_targets(module: ast.Module, name: str) -> ast.Module:
    """The module without those of its other functions that use ncdp, or its mark, and that nothing calls."""
    used = {name, *(node.id for node in ast.walk(module) if isinstance(node, ast.Name))}

    def is_other(node: ast.stmt) -> bool:
        if not isinstance(node, ast.FunctionDef | ast.ClassDef) or node.name in used:
            return False
        return any(map(_is_mark, node.decorator_list)) or "ncdp." in ast.unparse(node)

    return ast.Module([node for node in module.body if not is_other(node)], [])


def _without_ncdp(file: Path, name: str, path: str) -> ast.Module:
    """The file, which the script reaches by this `path`. It keeps its place only if it needs that, to find others."""
    module: ast.Module = _Unmarking().visit(_without_other_targets(ast.parse(file.read_bytes()), name))
    nodes = list(ast.walk(module))
    imported = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    imported += [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)]
    has_neighbours = any(any(file.parent.glob(f"{each.partition('.')[0]}*")) for each in imported if each)
    if has_neighbours or any(isinstance(node, ast.Name) and node.id == "__file__" for node in nodes):
        futures = [place for place, node in enumerate(module.body, 1) if getattr(node, "module", "") == "__future__"]
        place = max(futures, default=0)
        module.body[place:place] = ast.parse(_IN_ITS_FOLDER.format(path=path)).body
    return module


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

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        return ast.Name("GaveUp") if ast.unparse(node) == "ncdp.GaveUp" else self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        return node.args[0] if _is_mark(node.func) and node.args else self.generic_visit(node)


def _is_left_out(statement: ast.stmt) -> bool:
    match statement:
        case ast.Import(names=[]):
            return True
        case ast.ImportFrom(module="ncdp", names=names):
            return all(alias.name in ("target", "GaveUp") and not alias.asname for alias in names)
        case ast.If(test=test):
            return ast.unparse(test) == "__name__ == '__main__'"
    return False
