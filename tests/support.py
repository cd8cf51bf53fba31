"""What the tests share: an oracle that uses none of the product's semantics, and seeded formulas."""

import contextlib
import copy
import io
import itertools
import json
import random
import shlex
import signal
import subprocess
import sys
import time
import warnings
from itertools import combinations, product
from pathlib import Path

import pytest

import ncdp
from g4ip import is_theorem
from ncdp import cli
from ncdp_translations.formula import FALSE, TRUE, atom, conjunction, disjunction, iff, make, subformulas, xor

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
STORED_FILES = ROOT / "tests" / "compatibility" / "f3fe48d" / "stored"
LISTING = SHARED / "papers" / "otten-listing.pl"
PAPER = SHARED / "papers" / "otten-non-clausal-dp.txt"
OWN_PROGRAM = ROOT / "prolog" / "ncdp_prolog" / "otten.pl"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the public problem files in ../shared are absent")
BINARY = ("and", "or", "implies", "iff", "xor")


def value(formula, model):
    values = [value(operand, model) for operand in formula.args]
    match formula.op:
        case "atom":
            return model[formula.name]
        case "true" | "and":
            return all(values)
        case "false" | "or":
            return any(values)
        case "not":
            return not values[0]
        case "implies":
            return values[0] <= values[1]
        case "iff":
            return values[0] == values[1]
        case "xor":
            return values[0] != values[1]


def assignments(atoms):
    return (dict(zip(atoms, row, strict=True)) for row in itertools.product((False, True), repeat=len(atoms)))


def is_valid(formula):
    """Whether `value` is always true. For speed, this finds the set of rows in which each subformula is true."""
    rows = frozenset(range(2 ** len(formula.atoms)))
    true_in = {atom(name): {row for row in rows if row >> place & 1} for place, name in enumerate(formula.atoms)}
    for node in subformulas(formula):
        parts = [true_in[operand] for operand in node.args]
        match node.op:
            case "true" | "and":
                true_in[node] = rows.intersection(*parts)
            case "false" | "or":
                true_in[node] = set().union(*parts)
            case "not":
                true_in[node] = rows - parts[0]
            case "implies":
                true_in[node] = (rows - parts[0]) | parts[1]
            case "iff":
                true_in[node] = rows - (parts[0] ^ parts[1])
            case "xor":
                true_in[node] = parts[0] ^ parts[1]
    return true_in[formula] == rows


def equivalent(one, other):
    return is_valid(make("iff", (one, other)))


def random_formula(rng, size, atoms="pqrs", ops=BINARY, constants=0.05):
    if size <= 1:
        formula = rng.choice((TRUE, FALSE)) if rng.random() < constants else atom(rng.choice(atoms))
    else:
        op = rng.choice(ops)
        arity = 3 if op in ("and", "or") and size > 2 and rng.random() < 0.3 else 2
        cuts = [0, *sorted(rng.sample(range(1, size), arity - 1)), size]
        parts = (random_formula(rng, b - a, atoms, ops, constants) for a, b in itertools.pairwise(cuts))
        formula = make(op, tuple(parts))
    return ~formula if rng.random() < 0.3 else formula


def random_formulas(seed, count, largest=14, atoms="pqrst"):
    """Every third is weakened by the rows that falsify it, all or all but one: valid, or nearly."""
    rng = random.Random(seed)
    for index in range(count):
        ops = rng.choice((BINARY, ("and", "or"), ("and", "or", "implies")))
        formula = random_formula(rng, rng.randint(1, largest), atoms, ops)
        if index % 3 == 0 and 1 < len(formula.atoms) < 6:
            rows = [model for model in assignments(formula.atoms) if not value(formula, model)]
            for row in rng.sample(rows, len(rows))[rng.random() < 0.3 :]:
                formula |= make("and", tuple(atom(name) if true else ~atom(name) for name, true in row.items()))
        yield formula


def all_formulas(largest):
    """Every formula over p, q, true and false with up to this many nodes."""
    by_size = {1: [atom("p"), atom("q"), TRUE, FALSE]}
    for size in range(2, largest + 1):
        by_size[size] = [~formula for formula in by_size[size - 1]] + [
            make(op, (left, right))
            for op in BINARY
            for left_size in range(1, size - 1)
            for left in by_size[left_size]
            for right in by_size[size - 1 - left_size]
        ]
    return [formula for formulas in by_size.values() for formula in formulas]


COMMAND = [sys.executable, "-m", "ncdp"]
SWIPL = ["swipl", "--no-threads"]
"""With threads, SWI-Prolog 9.0 now and then halts without writing its last line, or complains of its thread `gc`."""


def run(*arguments, cwd=".", joins_streams=False, **options):
    """A command. It runs in this process, and so shares its workers, unless the `options` need a process."""
    if options:
        return run_process(*arguments, cwd=cwd, **options)
    stdout, stderr = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    with (
        contextlib.chdir(cwd),
        contextlib.redirect_stdout(stdout),
        contextlib.redirect_stderr(stdout if joins_streams else stderr),
        warnings.catch_warnings(),
        pytest.raises(SystemExit) as ending,
    ):
        cli.run(list(map(str, arguments)))
    printed = (stream.buffer.getvalue().decode() for stream in (stdout, stderr))
    return subprocess.CompletedProcess(arguments, ending.value.code, *printed)


def run_process(*arguments, text=True, **options):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=text, timeout=200, **options)


def started(*arguments):
    """The command, left running. It can be interrupted even if the tests themselves ignore Ctrl-C."""
    return subprocess.Popen(
        [*COMMAND, *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def printed_by_swipl(program, goal):
    """Standard output and standard error."""
    process = subprocess.run([*SWIPL, "-g", goal, "-t", "halt", program], capture_output=True, text=True)
    return process.stdout, process.stderr


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (outcome := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return outcome


def local_cluster():
    """Two Dask workers on the loopback interface."""
    return pytest.importorskip("distributed").LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        silence_logs=50,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )


def json_lines(process):
    return [json.loads(line) for line in process.stdout.splitlines()]


def mutated(source, target, old, new):
    """Copy a file with one piece of text replaced."""
    text = Path(source).read_text()
    assert text.count(old) == 1
    target.write_text(text.replace(old, new))
    return target


def z3_term(formula):
    import z3

    args = [z3_term(operand) for operand in formula.args]
    if not args:
        return z3.Bool(formula.name) if formula.name else z3.BoolVal(formula.op == "true")
    if formula.op == "iff":
        return args[0] == args[1]
    return {"not": z3.Not, "and": z3.And, "or": z3.Or, "implies": z3.Implies, "xor": z3.Xor}[formula.op](*args)


def z3_models(formula, atoms):
    """The distinct values that the formula's models give to these atoms."""
    import z3

    solver, found = z3.Solver(), []
    solver.add(z3_term(formula))
    while solver.check() == z3.sat:
        found.append({name: z3.is_true(solver.model().eval(z3.Bool(name), True)) for name in atoms})
        solver.add(z3.Or([z3.Bool(name) != true for name, true in found[-1].items()]))
    return found


def shuffled(formula, seed=1):
    """The same problem with its atoms renamed, some of them negated, and all operands in a random order."""
    rng, made = random.Random(seed), {}
    numbers = dict(zip(formula.atoms, rng.sample(range(len(formula.atoms)), len(formula.atoms)), strict=True))
    for node in subformulas(formula):
        if node.name:
            made[node] = ~atom(f"x{numbers[node.name]}") if rng.random() < 0.5 else atom(f"x{numbers[node.name]}")
        else:
            operands = [made[operand] for operand in node.args]
            made[node] = make(node.op, tuple(operands if node.op == "implies" else rng.sample(operands, len(operands))))
    return made[formula]


def adders(bits):
    """Two ripple-carry adders, with different gates for the sum and the carry, give the same outputs."""
    one = other = FALSE
    outputs = []
    for a, b in ((atom(f"a{index}"), atom(f"b{index}")) for index in range(bits)):
        outputs.append(iff(xor(xor(a, b), one), xor(a, xor(b, other))))
        one, other = (a & b) | (xor(a, b) & one), (a | b) & (a | other) & (b | other)
    return make("and", (*outputs, iff(one, other)))


def unordered(term):
    """A relation's term, or a tuple of them, with the operands of each connective in a fixed order."""
    if type(term) is not tuple:
        return term
    parts = tuple(map(unordered, term))
    return (parts[0], *sorted(parts[1:], key=repr)) if parts and parts[0] in ("and", "or") else parts


def matching(holes, kind):
    """A theorem: no `functional`, or also `onto`, map puts one pigeon more into the holes; or `parity` is odd."""
    if kind == "parity":
        points = range(holes + 3 + holes % 2)
        groups = [[atom(f"e{min(a, b)}_{max(a, b)}") for b in points if b != a] for a in points]
        needed = groups
    else:
        rows = [[atom(f"p{pigeon}_{hole}") for hole in range(holes)] for pigeon in range(holes + 1)]
        groups = [*rows, *zip(*rows, strict=True)]
        needed = groups if kind == "onto" else rows
    twice = [one & other for group in groups for one, other in combinations(group, 2)]
    return disjunction([*(conjunction(~edge for edge in group) for group in needed), *twice])


def tseitin_cycle(length, charge=1):
    """Parities on a ring whose points are joined to the next and to the fifth after. It is valid for an odd charge."""
    parts = []
    for point in range(length):
        edges = [atom(f"e{start % length}_{step}") for step in (1, 5) for start in (point, point - step)]
        for signs in product((False, True), repeat=len(edges)):
            if sum(signs) % 2 != (charge if point == 0 else 0):
                parts.append(conjunction(edge if sign else ~edge for edge, sign in zip(edges, signs, strict=True)))
    return disjunction(parts)


def altered(rng, steps):
    steps = copy.deepcopy(steps)
    for _ in range(rng.choice((1, 1, 2, 3))):
        index, other = rng.randrange(1, len(steps)), rng.randrange(1, len(steps))
        lists = [part for part in steps[index] if isinstance(part, list) and part] or [steps[index]]
        target, action = rng.choice(lists), rng.random()
        place = rng.randrange(len(target))
        if action < 0.1 and len(steps) > 2:
            del steps[index]
        elif action < 0.2:
            steps[index], steps[other] = steps[other], steps[index]
        elif action < 0.45 and len(target) > 1:
            del target[place]
        elif action < 0.7 and isinstance(target[place], int):
            target[place] *= -1
        else:
            target[place] = rng.choice([rng.randint(-len(steps), len(steps))] * 9 + [None, "p", [], True, 1.0, {}])
    return steps


def theorems(seed, count, largest=8):
    """Intuitionistic ones, by G4ip. Double negations of tautologies are among them, which need most of the rules."""
    found = (~~f if index % 2 else f for index, f in enumerate(random_formulas(seed, 40 * count, largest, "pqr")))
    return list(itertools.islice(filter(is_theorem, found), count))


def resumed(folder, *words):
    """A campaign on the user's code, resumed by the call that its refusal prints."""
    refusal = run("fuzz", "--out", folder, *words)
    assert refusal.returncode == 2, refusal.stdout
    process = run(*shlex.split(refusal.stderr.partition("To run it: ncdp ")[2]), *words)
    assert process.returncode in (0, 3, 4), process.stderr
    return ncdp.read_campaign(folder)
