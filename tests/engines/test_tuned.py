import json
import random
import subprocess
from itertools import combinations

import pytest

import ncdp
from ncdp.catalog.bundled import TECHNIQUES
from ncdp.engines.tuned.numbering import Numbered
from ncdp_translations.formula import atom, conjunction, disjunction, iff, substitute
from support import ROOT, adders, is_valid, matching, random_formula, random_formulas, shuffled

SWIPL = ["swipl", "-g", "set_prolog_gc_thread(false)"]
"""Prolog's engines need support for threads. So only the thread `gc`, which may disturb the halt, is stopped."""


@pytest.mark.parametrize("without", [(), *((name,) for name in TECHNIQUES), TECHNIQUES], ids=str)
@pytest.mark.sweep_but_first
def test_each_switch_keeps_the_verdicts(without):
    for formula in random_formulas(len(without) + 70, 200, largest=16):
        assert bool(ncdp.prove(formula, "tuned", without=without)) == is_valid(formula), formula


def symmetric_formulas(seed, count):
    """Rotations of a few small parts, sometimes with one altered: the cache meets many near renamings."""
    rng = random.Random(seed)
    for _ in range(count):
        names = [f"x{index}" for index in range(rng.randint(6, 14))]
        seeds = [conjunction(random_formula(rng, 2, names, constants=0) for _ in range(2)) for _ in range(3)]
        rotations = [
            {atom(a): atom(b) for a, b in zip(names, names[k:] + names[:k], strict=True)} for k in range(len(names))
        ]
        parts = [substitute(part, rotation) for part in seeds[: rng.randint(1, 3)] for rotation in rotations]
        if rng.random() < 0.5:
            parts[rng.randrange(len(parts))] = conjunction([parts[0], random_formula(rng, 2, names)])
        yield shuffled(disjunction(parts), rng.random())


def near_misses(seed):
    rng = random.Random(seed)
    for formula in (ncdp.family("pigeon", 4), ncdp.family("com", 4), adders(4), ncdp.family("ft", 9)):
        for _ in range(25):
            one, other = (atom(name) for name in rng.sample(formula.atoms, 2))
            index = rng.randrange(len(formula.args))
            changed = substitute(formula.args[index], {one: rng.choice((other, ~one, iff(one, other)))})
            yield shuffled(substitute(formula, {formula.args[index]: changed}), rng.random())


@pytest.mark.parametrize("memory", [2048, 64])
@pytest.mark.sweep_but_first
def test_lemmas_are_used_only_where_they_hold(memory):
    verdicts = []
    for formula in (*symmetric_formulas(memory, 250), *near_misses(memory)):
        tuned, table = ncdp.compare(formula, "tuned,table", memory=memory).results
        assert tuned.verdict == table.verdict, formula
        verdicts += [tuned.verdict] * bool(tuned.stats["lemmas_used"])
    assert min(verdicts.count("valid"), verdicts.count("not_valid")) > 5


def splits(formula, *without):
    result = ncdp.prove(formula, "tuned", without=without)
    assert result.verdict == "valid"
    return result.stats["splits"]


@pytest.mark.parametrize("seed", range(3))
def test_symmetry_is_found_however_the_problem_is_written(seed):
    """The bounds are for one strategy, and three take turns."""
    for formula, most in ((ncdp.family("pigeon", 9), 9**2), (ncdp.family("ft", 60), 60), (adders(20), 20 * 20)):
        assert splits(shuffled(formula, seed), "symmetry", "sweep") <= most
        assert splits(shuffled(formula, seed)) <= 3 * most


def test_the_techniques_earn_their_place():
    pigeon = shuffled(ncdp.family("pigeon", 6))
    assert splits(pigeon) < splits(pigeon, "renaming") < splits(pigeon, "cache")
    assert splits(pigeon) < splits(pigeon, "ordering")
    assert splits(pigeon >> pigeon) == 0


@pytest.mark.parametrize("kind", ["functional", "onto", "parity"])
@pytest.mark.sweep_but_first
def test_other_encodings_need_no_switch_and_are_certified(kind):
    """Without the strategy `symmetry`, the splits grow exponentially."""
    formula = shuffled(matching(8, kind), 3)
    assert splits(formula) < splits(formula, "symmetry", "sweep") / 2
    result = ncdp.prove(formula, "tuned", certify=True)
    assert (result.verdict, result.certified, result.stats.get("solver_steps")) == ("valid", True, None)
    assert "turn" in {step.rule for step in ncdp.prove(formula, "tuned", trace=True).trace}


@pytest.mark.parametrize("without", ["sweep", "symmetry"])
@pytest.mark.sweep_but_first
def test_each_strategy_finds_the_one_gap_in_a_symmetric_theorem(without):
    rng, verdicts = random.Random(5), set()
    for kind in ("functional", "onto", "parity"):
        whole = matching(6, kind)
        for _ in range(6):
            parts = list(whole.args)
            del parts[rng.randrange(len(parts))]
            formula = shuffled(disjunction(parts), rng.random())
            tuned, cdcl = ncdp.compare(formula, f"tuned:without={without},cdcl").results
            assert tuned.verdict == cdcl.verdict
            verdicts.add(tuned.verdict)
    assert verdicts == {"valid", "not_valid"}


SEARCHES = """
search(Name, Name) :-
    between(1, inf, Turn), flag(Name, _, Turn), left(Name, Turn, Open), proved(Turn, Open), worked(4000), Open = 0, !.
left(steady, Turn, Open) :- Open is 300 - Turn.
left(slowing, Turn, Open) :- Open is 300 - 5 * msb(Turn).
"""


@pytest.mark.parametrize("names", [("slowing", "steady"), ("steady", "slowing")])
def test_a_search_that_leads_at_first_loses_its_turns_to_one_that_keeps_going(names, tmp_path):
    strategies = "[{}-pace(1, 16), {}-pace(1, 16)]".format(*names)
    folder = ROOT / "prolog" / "ncdp_prolog"
    (tmp_path / "searches.pl").write_text(SEARCHES)
    goal = f"with_notes([], first_to_finish(search, {strategies}, Name)), flag(slowing, Turns, 0), writeln(Name-Turns)"
    files = folder / "notes.pl", folder / "turns.pl", tmp_path / "searches.pl"
    winner, turns = subprocess.check_output([*SWIPL, "-g", goal, "-t", "halt", *files], text=True).split("-")
    assert winner == "steady" and int(turns) < 300 / 2


def test_a_small_cache_only_costs_steps():
    matrix = Numbered(ncdp.family("pigeon", 6), ()).term()
    goal = f"forall(member(B, [2000, 2000000]), tuned:run({matrix}, [cache(B)], none, user_output))"
    command = [*SWIPL, "-q", "-g", goal, "-t", "halt", ROOT / "prolog/ncdp_prolog/tuned.pl"]
    events = [json.loads(line) for line in subprocess.check_output(command, text=True).splitlines()]
    small, large = (items[0] for name, items in events if name == "steps")
    assert small > large
    assert "countermodel" not in dict(events)


@pytest.mark.sweep
def test_depth_is_no_limit():
    assert ncdp.prove("(a & (b | " * 20_000 + "c" + "))" * 20_000, "tuned").verdict == "not_valid"


def test_limits_and_advice():
    hard = ncdp.family("pigeon", 30)
    assert ncdp.prove(hard, "auto", timeout=0.3).cause == "timeout"
    assert "auto" in ncdp.prove(hard, timeout=0.3).reason
    with pytest.raises(ncdp.InputError, match="no technique 'luck'"):
        ncdp.prove("p", "tuned", without="luck")


@pytest.mark.sweep
def test_a_search_that_is_stuck_in_its_last_split_gives_way():
    """Here splitting in order gets to its last split early, whose second case is then most of its work."""
    holes, pigeons = range(13), range(14)
    sits = [[ncdp.atom(f"x{bird * 13 + hole:03}") for hole in holes] for bird in pigeons]
    columns = list(zip(*sits, strict=True))
    clashes = [~one | ~other for column in columns for one, other in combinations(column, 2)]
    onto = conjunction([*map(disjunction, sits), *map(disjunction, columns), *clashes])
    steps = [ncdp.sat(onto, "tuned", without=off).stats["steps"] for off in ((), "heuristic")]
    assert steps[0] < 0.6 * steps[1]
