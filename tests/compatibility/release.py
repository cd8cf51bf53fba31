"""What a release promises, observed from outside. Run with a release installed, this records it in a new folder:

    python tests/compatibility/release.py tests/compatibility/COMMIT

The folder must hold `files`, the inputs. A record is never edited afterwards: test_release.py holds every later
version against it.
"""

import dataclasses
import hashlib
import inspect
import json
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import click

import ncdp
from ncdp.cli import commands
from ncdp.rules import goals

FOLDER_MARK = "/FOLDER"
"""Stands for the folder of the inputs in stored files, which name them by absolute paths."""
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
]
CAMPAIGNS = {
    "faulty_listing": "--engines otten,table --listing always.pl --seed 7",
    "faulty_rules": "--engines trvld --rules hope.rules --seed 8 'p | (q & ~r)'",
    "recorded_cases": "--engines tuned --without cache --certify --seed 9 --external 'sh FOLDER/record.sh {tptp}'",
}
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


def lay_out(record, folder):
    """Copy a record's inputs and stored files into one folder."""
    for part in ("files", "stored"):
        shutil.copytree(record / part, folder, dirs_exist_ok=True)
    for path in folder.glob("*/*"):
        if path.is_file():
            path.write_text(path.read_text().replace(FOLDER_MARK, str(folder)))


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


def write_record(record):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        lay_out(record, folder)
        for campaign, words in CAMPAIGNS.items():
            outcome(f"fuzz {words} --count {STORED_CASES} --jobs 1 --out {campaign}", folder)
        outcome("compare one.p two.cnf 'p & ~p' --listing always.pl --trace --report results", folder)
        for path in [*(path for name in CAMPAIGNS for path in (folder / name).iterdir()), *folder.glob("results/r*")]:
            copy = record / "stored" / path.relative_to(folder)
            copy.parent.mkdir(exist_ok=True)
            copy.write_text(path.read_text().replace(str(folder), FOLDER_MARK))
        promises = {
            "api": {name: description(getattr(ncdp, name)) for name in ncdp.__all__},
            "goals": goals.__all__,
            "flags": flags(),
            "commands": {command: outcome(command, folder) for command in COMMANDS},
            "campaigns": {name: resumed(name, folder) for name in [*CAMPAIGNS, "crashing_prover"]},
        }
        text = json.dumps(promises, indent=1).replace(str(folder), FOLDER_MARK)
        (record / "promises.json").write_text(text.replace(str(Path(ncdp.__file__).parent), "ncdp") + "\n")


if __name__ == "__main__":
    write_record(Path(sys.argv[1]))
