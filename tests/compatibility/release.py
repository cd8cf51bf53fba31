"""What a release promises, observed from outside. Run with a release installed, this records it in a new folder:

    python tests/compatibility/release.py tests/compatibility/COMMIT

The folder must hold `files`, the inputs that earlier records lack, and be the last of `RECORDS`. The lists below are
those of the latest record. A record is never edited afterwards: test_release.py holds every later version against it.
"""

import contextlib
import dataclasses
import hashlib
import inspect
import json
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import click

import ncdp
from ncdp import relations
from ncdp.cli import commands
from ncdp.rules import goals

RECORDS = [Path(__file__).parent / commit for commit in ("f3fe48d", "4a96c74")]
FOLDER_MARK, SHELL_MARK = "/FOLDER", '"/SHELL": "HASH"'
"""Stored files name their inputs by absolute paths, and a prover's program with its hash. These stand for those."""
SPECIAL_METHODS = ("__bool__", "__invert__", "__and__", "__or__", "__rshift__", "_repr_html_", "_repr_svg_")
ENGINES = "otten,trvld,tuned,dp-normal,dp-defini,valuation,dpll,cdcl,obdd,table,auto"
PIGEON_3 = str(ncdp.family("pigeon", 3))
COMMANDS = [
    "prove 'p -> q' 'p | ~p' one.p 'p &' --json --stats --trace",
    "prove -h --json",
    "prove 'p | ~p' --logic intuitionistic --engine cdcl --json",
    "prove 'p | ~p' --proof new.proof --certify --engine cdcl --json",
    "prove 'p & ~p' --listing always.pl --check-steps --json",
    "prove 'p & ~p' --listing always.pl --certify --json",
    "prove 'p | q' --rules hope.rules --json",
    f"prove '{PIGEON_3}' --rules factor.py --json",
    f"prove '{PIGEON_3}' --rules all_rules.py --faithful --json",
    "prove 'p | ~p' --rules factor.py --interpreted --json",
    "prove 'p & q' --order q,p --json",
    "prove 'p & q' --without unit,pure --json",
    f"prove '{ncdp.family('ft', 40)}' --engine table --json",
    "prove one.p --output szs",
    "prove p --engine nothing",
    "prove p --engine table --certify",
    "sat two.cnf nand.bench --json",
    "sat two.cnf --output dimacs",
    "sat 'p & ~p' --output dimacs",
    "sat short.cnf",
    "sat short.cnf --lenient --json",
    f"compare 'p -> q' 'p -> p' --engines {ENGINES} --stats --json",
    "compare 'p & ~p' 'p &' --listing always.pl --json",
    "compare p --engines table --external 'false {dimacs}' --json",
    "equiv nand.bench '~a | ~b' --json",
    "equiv nand.bench '~x & ~y' --by-position --engine table --json",
    f"check pigeon3.proof '{PIGEON_3}' --json",
    "check pigeon3.proof p --json",
    "check two.cnf p",
    "translate 'p <-> q' --json",
    "translate 'p | (q & r)' --to tseitin --output dimacs --trace --json",
    "translate one.p --output smtlib --negate",
    "translate 'p -> q' --output tptp",
    "draw 'p | ~p' --output text",
    "family ft 3 --json",
    "fuzz --engines table,trvld --seed 1 --count 30 --jobs 1 --json",
    "fuzz --listing always.pl --seed 1 --first --jobs 1 --json",
    "shrink '(p | q) & r' --listing always.pl --json",
    "shrink 'p | ~p' --json",
    "shrink 'p | ~p' --slower 100 --json",
    "rules list --rules factor.py --json",
    "rules check --rules hope.rules --json",
    "rules check --rule 'A & A ~> A' --json",
    "rules ablate 'p | (~p & q)' --json",
    "rules generate --rule once --count 2 --json",
    "rules discover --size 3 --rules lecture --json",
    "engines --json",
    "prove 'p | ~p' '~~(p | ~p)' --logic intuitionistic --engine flat --certify --stats --json",
    "prove 'p -> q' --engine mine.py::split:last=true --trace --stats --json",
    "prove 'p | ~p' --engine auto --members table,dpll --json",
    "prove 'p -> q' --solver minisat22 --json",
    "prove 'p -> p' --builder prolog --json",
    "prove lines.txt --lines --engine table --json",
    "prove 'p ^ q -> p' --notation textbook --engine table --json",
    "prove 'p → q ⇒ q → p' --strict --json",
    "prove 'p → q ⇒ q → p' --engine table --json",
    "sat xor.blif three.smt2 --engine table --json",
    "compare pigeon:2..3 --engines table,plain=tuned:without=cache --repeat 2 --jobs 2 --json",
    "compare p --engines table --external 'sh denies.sh {dimacs}' --json",
    "equiv xor.blif 'a xor b' --engine table --json",
    "explain 'p, p -> q |- q' --engine table --json",
    "explain 'p -> q' --engine table --output latex --json",
    "explain 'p -> ~~p' --logic intuitionistic --engine flat --output coq --json",
    "models '(a | b) & ~(a & c)' --over a,b --json",
    "models 'a | b' --limit 1",
    "models 'a & ~a'",
    "count 'a | b | c' two.cnf 'a &' --json",
    "count 'a | b | c' --over a,b",
    "table 'p -> ~q' --subformulas --json",
    "table 'p -> q' --output csv",
    "table xor.blif",
    "simplify '(p & q) | (p & ~q)' --json",
    'simplify "A\'B + AB" --notation algebra --to dnf',
    "core 'p, r, p -> q |- q' three.smt2 'p |- q' --engine table --json",
    "check intuitionistic.proof '~~(p | ~p)' --logic intuitionistic --json",
    f"check pigeon3.proof '{PIGEON_3}' --logic intuitionistic --json",
    "translate two.cnf --to tseitin --output dimacs",
    "listing always.pl --json",
    "fuzz --target mine.py::forgetful --seed 1 --first --jobs 1 --json",
    "fuzz --engines cdcl,dpll --profile cnf --atoms 5..8 --seed 1 --count 10 --jobs 1 --json",
    "shrink two.cnf --engines table --external 'sh denies.sh {dimacs}' --json",
    "shrink '(p | q) & r' --test mine.py::has_two_atoms --json",
    "shrink 'p | q' --target mine.py::never_zero --json",
]
CAMPAIGNS = {
    "variants": "--engines wrong=otten:listing=always.pl,mine.py::split --seed 7",
    "target": "--target mine.py::forgetful --seed 8 --sizes 0:20",
    "solver": "--engines table --external 'sh FOLDER/denies.sh {dimacs}' --seed 9 --sizes 0:8",
    "intuitionistic": "--engines flat --logic intuitionistic --seed 10 --external 'sh FOLDER/denies.sh {tptp}'",
}
INTERRUPTED = (["p -> q", "p | ~p", "q & ~q"], "table,trvld")
"""The inputs and engines of an experiment that is cut off after its second input."""
STORED_CASES, RESUMED_CASES = 20, 60


def parameters(function):
    def default(parameter):
        if parameter.default is inspect.Parameter.empty:
            return "required"
        return "a function" if callable(parameter.default) else repr(parameter.default)

    found = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, default(p)] for p in found if not p.name.startswith("_")]


def description(thing):
    if not inspect.isclass(thing):
        return {"parameters": parameters(thing)}
    own = {name: value for base in thing.__mro__ if "ncdp" in base.__module__ for name, value in vars(base).items()}
    members = {name: value for name, value in own.items() if name[0] != "_" or name in SPECIAL_METHODS}
    fields = [field.name for field in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
    return {
        "parameters": parameters(thing) if fields or "__init__" in own else [],
        "attributes": sorted({*members, *(name for name in fields if name[0] != "_")}),
        "methods": {name: parameters(value) for name, value in members.items() if inspect.isfunction(value)},
        "bases": [base.__name__ for base in thing.__mro__[1:]],
    }


def flags(command=commands, words="ncdp"):
    """For each command and flag: "flag", the choices, or None if it takes any value."""
    options = [option for option in command.params if isinstance(option, click.Option)]
    found = {
        words: {
            name: "flag" if option.is_flag else list(getattr(option.type, "choices", ())) or None
            for option in options
            for name in option.opts
        }
    }
    for name in command.list_commands(None) if isinstance(command, click.Group) else ():
        found |= flags(command.get_command(None, name), f"{words} {name}")
    return found


def marks(folder):
    """What each mark stands for on this machine."""
    shell = Path(shutil.which("sh"))
    return {FOLDER_MARK: str(folder), SHELL_MARK: f'"{shell}": "{hashlib.sha256(shell.read_bytes()).hexdigest()}"'}


def replaced(text, pairs):
    for old, new in pairs:
        text = text.replace(old, new)
    return text


def lay_out(folder):
    """Copy all records' inputs and stored files into one folder."""
    for part in (record / name for record in RECORDS for name in ("files", "stored")):
        shutil.copytree(part, folder, dirs_exist_ok=True)
    meanings = marks(folder).items()
    for path in folder.glob("*/*"):
        if path.is_file():
            path.write_text(replaced(path.read_text(), meanings))


def outcome(command, folder):
    words = shlex.split(command.replace("FOLDER", str(folder)))
    process = subprocess.run([sys.executable, "-m", "ncdp", *words], cwd=folder, capture_output=True, text=True)
    lines = process.stdout.splitlines()
    return {"status": process.returncode, "output": list(map(json.loads, lines)) if "--json" in words else lines}


def resumed(name, folder):
    """What a stored campaign comes to. The cases that the recording prover saw are known by their hash."""
    seen = folder / "seen.txt"
    seen.write_text("")
    campaign = ncdp.fuzz(out=folder / name, count=RESUMED_CASES, jobs=1)
    problems = [line for line in seen.read_text().splitlines() if "$true)" not in line]
    return {
        "cases": campaign.cases,
        "valid": campaign.valid,
        "fired": campaign.fired,
        "findings": [[entry[key] for key in ("key", "case", "occurrences")] for entry in campaign.to_json()[:-1]],
        "seen": hashlib.sha256("\n".join(problems).encode()).hexdigest(),
    }


def interrupt_at_the_second(comparison):
    if comparison.input == INTERRUPTED[0][1]:
        raise KeyboardInterrupt


def write_record(record):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        lay_out(folder)
        for campaign, words in CAMPAIGNS.items():
            outcome(f"fuzz {words} --count {STORED_CASES} --jobs 1 --out {campaign}", folder)
        outcome("prove '~~(p | ~p)' --logic intuitionistic --proof intuitionistic.proof", folder)
        outcome("reproduce --quick --out reproduction_2", folder)
        with contextlib.suppress(KeyboardInterrupt):
            ncdp.experiment(*INTERRUPTED, report=folder / "interrupted", on_comparison=interrupt_at_the_second)
        stored = [*(f"{name}/*" for name in CAMPAIGNS), "intuitionistic.proof"]
        stored += ["reproduction_2/reproduction.json", "interrupted/progress.jsonl", "interrupted/results.json"]
        for path in (path for pattern in stored for path in folder.glob(pattern)):
            copy = record / "stored" / path.relative_to(folder)
            copy.parent.mkdir(exist_ok=True)
            copy.write_text(replaced(path.read_text(), map(reversed, marks(folder).items())))
        promises = {
            "api": {name: description(getattr(ncdp, name)) for name in ncdp.__all__},
            "goals": goals.__all__,
            "relations": relations.__all__,
            "python": platform.python_version(),
            "flags": flags(),
            "commands": {command: outcome(command, folder) for command in COMMANDS},
            "campaigns": {name: resumed(name, folder) for name in CAMPAIGNS},
        }
        text = json.dumps(promises, indent=1).replace(str(folder), FOLDER_MARK)
        (record / "promises.json").write_text(text.replace(str(Path(ncdp.__file__).parent), "ncdp") + "\n")


if __name__ == "__main__":
    write_record(Path(sys.argv[1]))
