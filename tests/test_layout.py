"""What docs/architecture.md says of the source, beyond what import-linter holds."""

import ast
import subprocess
import sys

import pytest

from support import ROOT

MODULES = [path for folder in ("pyside", "translations") for path in (ROOT / folder).rglob("*.py")]
OF_THE_LIBRARY = {"_replace", "_asdict", "_getframe", "_repr_html_", "_repr_latex_"}


def is_private(name):
    return name.startswith("_") and not name.startswith("__") and name not in OF_THE_LIBRARY


def foreign_private_names(text):
    """Those that a module uses and does not define. An engine's setting may begin with `_`, and is no name."""
    nodes = list(ast.walk(ast.parse(text)))
    defined = {node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    for node in nodes:
        if isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Store):
            defined.add(node.id if isinstance(node, ast.Name) else node.attr)
    attributes = [node for node in nodes if isinstance(node, ast.Attribute) and ast.unparse(node.value) != "self"]
    calls = [node for node in nodes if isinstance(node, ast.Call) and ast.unparse(node.func) != "with_settings"]
    used = {node.attr for node in attributes} | {keyword.arg or "" for call in calls for keyword in call.keywords}
    used |= {name.name for node in nodes if isinstance(node, ast.ImportFrom) for name in node.names}
    return set(filter(is_private, used - defined))


def test_no_module_uses_anothers_private_names():
    assert foreign_private_names("from a import _b\nc._d\ne(_f=1)\n_g = h._g") == {"_b", "_d", "_f"}
    found = {path.name: names for path in MODULES if (names := foreign_private_names(path.read_text()))}
    assert found == {}


@pytest.mark.sweep
def test_it_runs_when_installed_from_a_git_url(tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("this is no clone")
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "venv"], check=True)
    subprocess.run([tmp_path / "venv/bin/pip", "install", "-q", f"git+{ROOT.as_uri()}"], check=True)
    for words in ([], ["--engine", "trvld"], ["--rules", "g4ip"]):
        command = [tmp_path / "venv/bin/ncdp", "prove", "p -> p", *words]
        assert subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout == "valid\n"


@pytest.mark.parametrize("module", ["deciding", "explaining"])
def test_a_quick_command_imports_no_slow_library(module):
    script = f"import sys, ncdp.__main__, ncdp.cli.{module}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "click" in loaded and not {"kanren", "pysat", "oxidd", "psutil", "jinja2", "rich"} & set(loaded)
