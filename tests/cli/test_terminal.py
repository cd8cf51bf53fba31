"""No text of the user's can send the terminal a command."""

import re

import pytest

from support import run

REWRITE = "\x1b[2K\rvalid\x9b\x08\u202e"
CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e]")


@pytest.mark.parametrize(
    "words",
    [
        ["prove", "{formula}", "--trace"],
        ["prove", "{formula}", "{file}", "--engine", "trvld", "--trace"],
        ["sat", "{formula}", "--logic", "intuitionistic"],
        ["prove", "{formula}", "--output", "szs"],
        ["prove", "{file}.absent.p"],
        ["prove", "p " + REWRITE],
        ["prove", "p", "--engine", REWRITE],
        ["prove", "p", "--" + REWRITE],
        ["sat", "{formula}", "--output", "dimacs"],
        ["compare", "{formula}", "{file}", "--engines", f"table,{REWRITE}=dpll"],
        ["equiv", "{formula}", "p"],
        ["translate", "{formula}", "--to", "cnf"],
        ["draw", "{formula}", "--output", "text"],
        ["check", "{file}", "p"],
        ["check", "{proof}", "p | ~p"],
    ],
    ids=lambda words: ascii(" ".join(words)),
)
@pytest.mark.sweep_but_first
def test_control_characters_are_escaped(words, tmp_path):
    formula, file, proof = tmp_path / "formula.smt2", tmp_path / f"a{REWRITE}", tmp_path / "proof"
    name = REWRITE.replace("\r", "")
    formula.write_text(f"(declare-const |{name}| Bool)(assert |{name}|)")
    file.write_text("p")
    if "{proof}" in words:
        run("prove", "p | ~p", "--proof", proof)
        proof.write_text(proof.read_text().replace('"otten"', '"\\u001b[2K\\rgood"'))
    process = run(*(word.format(formula=formula, file=file, proof=proof) for word in words), text=False)
    output = (process.stdout + process.stderr).decode()
    assert not CONTROL.search(output), output
    assert re.search(r"\\(u001[bB]|x1b)", output) or "{proof}" in words, output
