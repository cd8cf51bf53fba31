import re
import shutil
from xml.etree import ElementTree

import pytest

import ncdp
from ncdp.api.drawing import VIEWS
from ncdp.study.papers.examples import F_A
from support import ROOT, run

NAME = '<b>&"\\N&lt;'
HOSTILE = ncdp.atom(NAME)
FORMULA = (HOSTILE & ncdp.atom("q")) | (~HOSTILE & ncdp.atom("q")) | (ncdp.atom("q") >> (HOSTILE & ~HOSTILE))


def texts(svg):
    root = ElementTree.fromstring(svg)
    assert not [element for element in root.iter() if element.tag.endswith("}b")]
    return [element.text for element in root.iter() if element.tag.endswith("}text")]


def edges(picture):
    dot = picture.render("dot").decode()
    labels = {
        name: re.sub("<.*?>", " ", label).split()[0] for name, label in re.findall(r"(n\d+) \[label=<(.*)>, ", dot)
    }
    return [(labels[source], labels[target]) for source, target in re.findall(r"(n\d+) -> (n\d+)", dot)]


@pytest.mark.parametrize("view", VIEWS)
def test_names_stay_text(view):
    picture = ncdp.draw(FORMULA if view not in ("obdd", "values") else HOSTILE, view)
    shown = "".join(texts(picture.render("svg")))
    assert NAME in shown.replace("\\\\", "\\").replace('\\"', '"')
    assert picture.render("png").startswith(b"\x89PNG")


def test_the_matrix_of_f_a():
    picture = ncdp.draw(F_A)
    assert picture.render("svg") == (ROOT / "docs/f_a.svg").read_bytes()
    assert sorted(texts(picture.render("svg"))) == sorted(["¬a", "a", "¬b", "b", "¬c", "¬d", "c", "d"])
    assert ncdp.draw("(p & q) | ~r").render("text").decode() == "⎡⎡p⎤ [¬r]⎤\n⎣⎣q⎦     ⎦\n"
    assert [ncdp.draw(text).render("text") for text in ("false", "true")] == [b"[]\n", b"[[]]\n"]
    assert r"\mbox{\textless{}b\textgreater{}\&" in ncdp.draw(HOSTILE).render("latex").decode()


def test_the_graphs_have_the_right_edges():
    assert edges(ncdp.draw("(p & q) => (p & q)", "formula")) == [("→", "∧"), ("→", "∧"), ("∧", "p"), ("∧", "q")]
    assert sorted(edges(ncdp.draw("p & q", "obdd", order="q"))) == [("p", "0"), ("p", "1"), ("q", "0"), ("q", "p")]
    assert edges(ncdp.draw("p | ~p", "search")) == [("formula", "matrix"), ("matrix", "unit"), ("unit", "empty")]
    valuation = edges(ncdp.draw("(p <=> (q <=> r)) => (r <=> (q <=> p))", "valuation"))
    assert sum(target == "merge" for _, target in valuation) >= 2
    assert sum(target == "dilemma" for _, target in valuation) >= 2


def test_the_rewritten_part_is_marked_with_its_delta_sets():
    dot = ncdp.draw("(q & (p | (~p & r))) | ~q | (~p & ~r)", "trvld").render("dot").decode().replace("&#160;", " ")
    assert "<U>" in dot
    assert "Δ1 = {¬q}" in dot


@pytest.mark.parametrize("view", ["formula", "search", "trvld", "valuation", "obdd"])
def test_large_pictures_fold(view):
    dot = ncdp.draw(ncdp.family("pigeon", 4) & ncdp.family("samp", 200) if view != "obdd" else wide(), view).render(
        "dot"
    )
    assert b" more " in dot
    assert dot.count(b"label=") < 700


def wide():
    return ncdp.parse(" xor ".join(f"x{index}" for index in range(200)))


def test_refusals(tmp_path):
    for arguments, status in [
        (["p => p", "--view", "kripke"], 2),
        (["p", "-o", tmp_path / "picture.jpg"], 2),
        (["p", "--view", "valuation", "-o", tmp_path / "picture.tex"], 2),
        ([str(ncdp.family("ft", 30))], 3),
    ]:
        process = run("draw", *arguments)
        assert (process.returncode, "internal" in process.stderr) == (status, False)
    assert not list(tmp_path.iterdir())


def test_objects_show_themselves_in_a_notebook():
    shown = [FORMULA, ncdp.prove(HOSTILE, trace=True), ncdp.compare(HOSTILE), ncdp.translate(FORMULA, "matrix")]
    for html in (thing._repr_html_() for thing in shown):
        assert "&lt;b&gt;" in html
        assert '<b>&"' not in html


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")
@pytest.mark.sweep
def test_the_trace_page_in_a_browser(tmp_path):
    from playwright.sync_api import sync_playwright

    name = "</script><img src=x onerror=alert(1)>"
    assert run("prove", f"'{name}' | ~'{name}'", "--trace", "-o", tmp_path / "small.html").stdout == "valid\n"
    ncdp.write_trace(ncdp.prove(ncdp.family("pigeon", 6), trace=True), tmp_path / "large.html")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        errors = []
        page.on("pageerror", errors.append)
        page.goto((tmp_path / "small.html").as_uri())
        assert (name in page.inner_text("#text"), page.locator("img").count()) == (True, 0)
        for button, rule in (("#forward", "matrix"), ("#forward", "unit"), ("#back", "matrix")):
            page.click(button)
            assert page.inner_text("#rule") == rule
        page.goto((tmp_path / "large.html").as_uri())
        page.keyboard.press("End")
        page.keyboard.press("ArrowLeft")
        assert page.inner_text("#position") == "10001 of 10002"
        assert page.locator("#tree button").count() < 250
        assert not errors
