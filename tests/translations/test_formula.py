import copy
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import ncdp
from ncdp.logics.intuitionistic.translation import Classical, root_world
from ncdp_translations.formula import TRUE, atom
from ncdp_translations.semantics import row_model, truth_table
from support import random_formulas, value


def test_equal_formulas_are_one_object():
    p, q = ncdp.atom("p"), ncdp.atom("q")
    assert (~p & q | p) >> q is ncdp.parse("~p & q | p -> q")
    assert p & q is not q & p


def test_formulas_cannot_be_changed_or_mistaken_for_booleans():
    with pytest.raises(AttributeError):
        ncdp.atom("p").name = "q"
    with pytest.raises(TypeError, match="instead of not, and, or"):
        bool(ncdp.atom("p"))


def test_threads_get_the_same_objects():
    with ThreadPoolExecutor(4) as threads:
        assert len(set(threads.map(lambda _: ncdp.family("samp", 3000), range(4)))) == 1


def test_deep_formulas_survive_pickling_and_copying():
    deep = ncdp.parse("~" * 50_000 + "p")
    assert pickle.loads(pickle.dumps(deep)) is deep
    assert copy.deepcopy(deep) is deep


def test_an_astronomic_tree_has_a_repr_and_refuses_to_be_written():
    formula = ncdp.atom("p")
    for _ in range(200):
        formula = formula & ~formula
    assert len(repr(formula)) < 250
    with pytest.raises(ncdp.TooLargeError, match=r"about 10\^60"):
        str(formula)


def test_evaluation_and_truth_tables_match_the_oracle():
    for formula in random_formulas(1, 150):
        table = truth_table(formula, formula.atoms)
        for row in range(2 ** len(formula.atoms)):
            model = row_model(row, formula.atoms)
            assert ncdp.evaluate(formula, model) == bool(table >> row & 1) == value(formula, model)


def test_a_child_forked_while_another_thread_builds_formulas_does_not_hang():
    script = """
import os, signal, threading, ncdp
def build():
    while True:
        ncdp.family("samp", 2000)
atom = ncdp.atom
threading.Thread(target=build, daemon=True).start()
for _ in range(40):
    if not (child := os.fork()):
        signal.alarm(20)
        atom("new")
        os._exit(0)
    assert os.waitpid(child, 0)[1] == 0
"""
    assert subprocess.run([sys.executable, "-W", "ignore", "-c", script], timeout=120).returncode == 0


def test_the_repr_of_a_possible_world_is_short():
    root = root_world(ncdp.parse("((a => b) => c) & ((d => e) => b) & ((g => h) => e) & ((i => j) => h) => c"))
    places = Classical(root, "none").places
    assert len(places) > 50
    assert max(len(repr(root)), len(repr(places[-1].world))) < 100


def test_iff_xor_and_substitution():
    p, q = atom("p"), atom("q")
    assert (str(p.iff(q)), p ^ q) == ("p <=> q", p.xor(q))
    assert (p >> q).substitute({"p": q, q: p}) is q >> p
    assert (p & q).substitute({"p": True}) is TRUE & q


def test_a_fold_needs_no_recursion_and_visits_a_shared_part_once():
    formula = atom("p")
    for _ in range(50_000):
        formula = formula & formula
    assert formula.fold(lambda node, depths: 1 + max(depths, default=0)) == 50_001
