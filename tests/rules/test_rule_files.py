import csv

import pytest

import ncdp
from support import json_lines, run

IMPORT = "from ncdp.rules.goals import *\n"
FORMULA = "(p & (q | r)) | (~p & (~q | ~r)) | (p & ~q & ~r) | (~p & q & r)"


def written(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    return tmp_path / name


def test_a_file_adds_replaces_removes_and_reorders(tmp_path):
    text = "# mine\nremove subset\nopposite: A | ~A ~> true\nA & (A | B) ~> A  # absorption\nlast: A | (A & B) ~> A\n"
    rules = ncdp.list_rules(written(tmp_path, "a.rules", text + "order last, child-removal\n"))
    assert [(rule.rule, rule.paper) for rule in rules if rule.step == 2] == [
        ("last", ""),
        ("child-removal", "Step 2, Theorem 2*, first part"),
        ("opposite", ""),
        ("A & (A | B) ~> A", "absorption"),
    ]


def test_a_file_replaces_the_variable_selection(tmp_path):
    text = (
        IMPORT + '@definition("priority")\ndef lasto(b, v, footprint, weight, out):\n    return subtracto(0, v, out)\n'
    )

    def chosen(**options):
        result = ncdp.prove(FORMULA, "trvld", trace=True, **options)
        assert result.verdict == "valid"
        return next(step.text[0] for step in result.trace if step.rule == "step 5 selection")

    assert (chosen(), chosen(rules=written(tmp_path, "last.py", text))) == ("p", "r")


def test_a_relation_that_cannot_be_compiled_is_interpreted(tmp_path):
    text = IMPORT + (
        "def twoo(nodes):\n"
        "    from unification import reify\n"
        "    return lambda state: iter([state] if len(reify(nodes, state)) == 2 else [])\n"
        '@rule("first-of-two")\n'
        "def firsto(b, result):\n"
        "    (children,) = fresh(1)\n"
        "    return lall(childreno(b, children), twoo(children), eacho(children, result))\n"
    )
    path = written(tmp_path, "two.py", text)
    assert [rule.compiled for rule in ncdp.list_rules(path) if rule.rule == "first-of-two"] == [False]
    assert [(check.status, check.counterexample) for check in ncdp.check_rules(path)] == [("unsound", "p | q")]


RULE = IMPORT + '@rule("r")\ndef ro(b, result):\n'


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.rules", "\nA | (B ~> A", "2:5: this '(' is never closed"),
        ("a.rules", "\n\nx: A ~> A | C", "3:13: C does not occur on the left"),
        ("a.rules", "A | B => A", "1:1: a rule has one '~>'"),
        ("a.rules", "A ~> A ~> A", "1:8: a rule has one '~>'"),
        ("a.rules", "A ~>", "1:5: expected a formula"),
        ("a.rules", "\nremove pure, nothing", "2:14: there is no rule 'nothing'"),
        ("a.rules", "remove delta", "1:8: 'delta' is a definition"),
        ("a.rules", "use mine", "1:5: a file starts from one of the bundled sets"),
        ("a.rules", "x: A & A ~> A\nx: A | A ~> A", "2: there is a rule 'x' already"),
        ("a.py", IMPORT + "def broken(:\n", "2: SyntaxError"),
        ("a.py", IMPORT + "\nraise SystemExit(0)\n", "3: SystemExit"),
        ("a.py", IMPORT, "1: the file declares no rule"),
        ("a.py", IMPORT + 'PATTERNS = [\n  "A | ~> A"]', "3:7: expected a formula"),
        ("a.py", IMPORT + '@rule("r")\ndef ro(b): pass\n', "2: TypeError: the relation of 'r' must take"),
        ("a.py", RULE + "    return nosucho(b, result)\n", "4: in rule 'r': NameError"),
        ("a.py", RULE + "    return kindo(b)\n", "4: in rule 'r': TypeError: kindo takes 2 arguments"),
        ("a.py", RULE + "    return kindo(b, result)\n", "2: the result of rule 'r' is of type str"),
        ("a.py", RULE + "    return kindo(b, OR)\n", "2: the result of rule 'r' is an unbound variable"),
        ("a.py", RULE + "    return kindo(result, OR)\n", "2: in rule 'r': ValueError: the argument 1 (a) of kindo"),
    ],
)
@pytest.mark.sweep_but_first
def test_a_faulty_file_gets_an_error_with_its_line(tmp_path, name, text, message):
    path = written(tmp_path, name, text)
    for attempt in (lambda: ncdp.check_rules(path), lambda: ncdp.prove("p | q", "trvld", rules=path)):
        with pytest.raises(ncdp.InputError) as caught:
            attempt()
        assert str(caught.value).startswith(f"{path}:{message}")


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("out: A & (B | C) ~> (A & B) | (A & C)\nin: (A & B) | (A & C) ~> A & (B | C)", "--[out]--> * --[in]-->"),
        ("grow: A ~> A & (A | (A & ~A) | ~A)", "keep growing * --[grow]-->"),
        ("remove child-removal\nwrap: x & B ~> x & B & (x | (~x & B))", "--[wrap]--> * --[wrap]-->"),
    ],
)
@pytest.mark.sweep_but_first
def test_rules_that_loop_are_stopped_and_shown(tmp_path, text, shown):
    result = ncdp.prove(FORMULA, "trvld", rules=written(tmp_path, "loop.rules", text))
    assert (result.verdict, result.cause) == ("unknown", "gave_up")
    assert all(piece in result.reason for piece in shown.split(" * "))


def test_an_unsound_rule_is_named_beside_the_verdict(tmp_path):
    path = written(tmp_path, "bad.rules", "hope: A | B ~> true\n")
    arguments = ("(p & q) | ~p | ~q", "--engine", "trvld", "--rules", path)
    assert run("prove", *arguments).stdout == "valid, by a rule set with the unsound rule 'hope'\n"
    assert json_lines(run("prove", *arguments, "--json"))[0]["unsound_rules"] == ["hope"]
    assert "unsound" in run("prove", "p | ~p", "--engine", "trvld", "--rules", "printed").stderr
    assert ncdp.prove("p | ~p", "trvld", rules="lecture").warnings == ()


def test_an_unsound_rule_is_named_in_pictures_and_tables(tmp_path):
    path = written(tmp_path, "bad.rules", "hope: A | B ~> true\n")
    process = run("draw", FORMULA, "--view", "trvld", "--rules", path, "--output", "dot")
    assert ("unsound rule" in process.stdout, "unsound" in process.stderr) == (True, True)
    ncdp.experiment(FORMULA, "trvld", rules=path, report=tmp_path / "out")
    with (tmp_path / "out/results.csv").open() as table:
        assert [row["unsound_rules"] for row in csv.DictReader(table)] == ["hope"]
    assert all("unsound" in (tmp_path / "out" / name).read_text() for name in ("index.html", "results.tex"))


def test_a_relation_that_is_unsound_only_on_large_formulas_is_caught(tmp_path):
    text = IMPORT + (
        "def manyo(nodes):\n"
        "    from unification import reify\n"
        "    return lambda state: iter([state] if len(reify(nodes, state)) > 30 else [])\n"
        '@rule("many")\n'
        "def hopeo(b, result):\n"
        "    (children,) = fresh(1)\n"
        "    return lall(kindo(b, OR), childreno(b, children), manyo(children), eq(result, TRUE))\n"
    )
    path = written(tmp_path, "many.py", text)
    formula = " | ".join(f"(x{n} & ~x{(n + 1) % 40})" for n in range(40))
    result = ncdp.prove(formula, rules=path)
    assert (result.verdict, result.cause, result.blame.rule) == ("error", "refuted", "many")
    assert "first unsound step: many" in run("prove", formula, "--rules", path).stdout
    assert ncdp.prove(FORMULA, rules=path).unsound_rules == ()


@pytest.mark.parametrize("text", ["", "# nothing yet\n\n"])
def test_an_empty_file_is_not_the_bundled_set(text, tmp_path):
    (path := tmp_path / "empty.rules").write_text(text)
    with pytest.raises(ncdp.InputError, match="has no rule"):
        ncdp.check_rules(path)
