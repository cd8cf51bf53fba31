"""The engines `external:PROGRAM`: a prover's command line, and the placeholders in it."""

import re
import shlex
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from random import Random

from ncdp.basics.errors import InputError
from ncdp.basics.trials import Contract, Trial
from ncdp.catalog.procedure import EXPECT, LOGIC, SYNTAX, THEOREMS, Procedure, Setting, find_stated_logic
from ncdp.logics.logic import Logic
from ncdp.tasks.options import Options
from ncdp.tasks.provers import Settings

PROBLEMS = {"{dimacs}": ".cnf", "{tptp}": ".p", "{smtlib}": ".smt2", "{icnf}": ".icnf"}
"""Each with the ending of its file."""
FORMULA, MODEL, PROOF, SEED = "{formula}", "{model}", "{proof}", "{seed}"
FIRST_SEED, SEEDS = 1, 10**6
_KNOWN = (*PROBLEMS, FORMULA, MODEL, PROOF, SEED)
_CHOICE = re.compile(r"\{choose:([^{}]*)\}")
_NAME = r"(?<!\$)\{[A-Za-z]\w*(?::[^{}\s]*)?\}"
_PLACEHOLDER = re.compile(rf"\{{(?P<doubled>{_NAME})\}}|{_NAME}")
PREFIX = "external:"
_SCRIPT_ENDINGS = (".py", ".sh", ".pl", ".jar")


def choices_in(command: str) -> list[list[str]]:
    return [words.split("|") for words in _CHOICE.findall(command)]


def varies(command: str) -> bool:
    return SEED in command or bool(_CHOICE.search(command))


def settle_trial(command: str, trial: Trial) -> Trial:
    """The trial with only the seed and the words that this command uses."""
    rng = Random(trial.seed)
    drawn = tuple(words[0] if trial.seed is None else rng.choice(words) for words in choices_in(command))
    seed = (trial.seed or FIRST_SEED) if SEED in command else None
    return Trial(seed=seed, choices=trial.choices or drawn or None)


def pin_command(command: str, trial: Trial) -> str:
    """The command in which nothing varies. A choice may be several words, or none."""
    trial = settle_trial(command, trial)
    chosen = iter(trial.choices or ())
    return _CHOICE.sub(lambda choice: next(chosen), command).replace(SEED, str(trial.seed))


def command_words(command: str) -> list[str]:
    """The words of a command, with the first of each choice.

    Quotes group words as in a shell, but nothing is expanded.
    """
    if not (words := _split(pin_command(command, Trial()), command)):
        raise InputError("the external command is empty")
    return words


def require_input(settings: Settings) -> None:
    """Refuse a command that does not get its problem in exactly one way."""
    command, ways = settings["command"], (*PROBLEMS, FORMULA)
    opening, count = (
        f"the external command {command!r}",
        sum(any(w in x for x in command_words(command)[1:]) for w in ways),
    )
    if settings["by_line"] and (count or varies(command) or MODEL in command):
        raise InputError(f"{opening} stays up and reads lines, so it takes no placeholder")
    if not settings["by_line"] and count != 1:
        raise InputError(f"{opening} needs exactly one of {', '.join(ways)}; or --by-line, if it reads formulas")
    if settings["syntax"] and not reads_formulas(settings):
        raise InputError(f"{opening} has a syntax file, so it needs {FORMULA} or --by-line")


def reads_formulas(settings: Settings) -> bool:
    """Whether it gets a formula as text, and no file."""
    return bool(settings["by_line"]) or FORMULA in settings["command"]


def _split(text: str, command: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError as error:
        raise InputError(f"the external command {command!r}: {str(error).lower()}") from None


def find_unknown_placeholders(command: str) -> list[str]:
    """The placeholders that ncdp does not know. A word with spaces is taken for a script, whose braces are its own."""
    words = (word for word in command_words(command) if len(word.split()) == 1)
    found = (each[0] for word in words for each in _PLACEHOLDER.finditer(word) if not each["doubled"])
    return [name for name in dict.fromkeys(found) if name not in _KNOWN]


def require_known(command: str) -> None:
    if "{choose:" in pin_command(command, Trial()):
        raise InputError(f"the external command {command!r}: a choice is {{choose:a|b}}, with no braces inside")
    for name in find_unknown_placeholders(command):
        raise InputError(
            f"the external command {command!r} has the unknown placeholder {name}; they are "
            f"{', '.join(_KNOWN)} and {{choose:a|b}}. To pass it as it is, write {{{name}}}"
        )
    for word in (word for words in choices_in(command) for word in words):
        _split(word, command)
    if PROOF in command and "{dimacs}" not in command:
        raise InputError(f"the external command {command!r}: a {PROOF} is DRAT or LRAT, so it needs {{dimacs}}")


def fill_placeholders(word: str, paths: Mapping[str, str]) -> str:
    def content(found: re.Match[str]) -> str:
        if not (name := found["doubled"]):
            return paths.get(found[0], found[0])
        return name if len(word.split()) == 1 else found[0]

    return _PLACEHOLDER.sub(content, word)


def require_runnable(command: str) -> None:
    require_known(command)
    program = command_words(command)[0]
    if not shutil.which(program):
        raise InputError(f"the external program '{program}' is not found, or is not executable")


def label_commands(commands: Sequence[str]) -> dict[str, str]:
    """Each command under its label, such as `external:minisat`."""
    named: dict[str, str] = {}
    for index, command in enumerate(commands, 1):
        name = PREFIX + Path(command_words(command)[0]).name
        named[f"{name}-{index}" if name in named else name] = command
    return named


def _programs(settings: Settings) -> list[str]:
    """The program, and a script that it is given."""
    program, *arguments = command_words(settings["command"])
    scripts = [word for word in arguments if word.endswith(_SCRIPT_ENDINGS) and Path(word).is_file()]
    return [str(Path(name).absolute()) for name in (shutil.which(program) or program, *scripts)]


def _takes_clauses(settings: Settings) -> bool:
    return "{dimacs}" in settings["command"]


def _find_own_logic(settings: Settings, options: Options) -> Logic:
    """A prover that reads formulas is taken to decide the run's logic, unless the user says otherwise.

    So is one under test that reads TPTP.
    """
    if reads_formulas(settings) and not settings[LOGIC.name]:
        return options.logic
    is_implied = not settings[LOGIC.name] and options.is_judged and "{tptp}" in settings["command"]
    is_implied = is_implied and not (options.logic.language.own or options.logic.language.has_sequents)
    return options.logic if is_implied else find_stated_logic(settings)


def contract_in(settings: Settings) -> Contract | None:
    """What an external counter or incremental solver must print. None for a prover that gives one verdict."""
    command, expected, tolerance = settings["command"], settings["expect"], settings["tolerance"]
    if expected in (None, "verdict", THEOREMS):
        if tolerance:
            raise InputError("a tolerance is for a counter: give --expect count")
        return Contract("incremental", dimacs=True) if "{icnf}" in command else None
    if "{dimacs}" not in command:
        raise InputError(f"the external command {command!r} is a counter, so it needs {{dimacs}}")
    return Contract("count", expected == "projected-count", tolerance or 0.0, dimacs=True)


def anchor_command(command: str) -> str:
    """The command with absolute paths, so that it runs from any folder."""
    program, *arguments = command_words(command)
    words = [str(Path(word).absolute()) if Path(word).is_file() else word for word in arguments]
    return shlex.join([str(Path(program).absolute()) if "/" in program else program, *words])


def require_pattern(text: str) -> None:
    try:
        re.compile(text)
    except (re.error, RecursionError, OverflowError) as error:
        raise InputError(f"{text!r} is no regular expression: {error}") from None


COMMAND = Setting("command", "text", "the prover's command line.", "COMMAND", check=require_runnable)
OUTPUT_SETTINGS = (
    Setting("sat_pattern", "text", "output that means satisfiable, or no theorem.", "REGEX", check=require_pattern),
    Setting("unsat_pattern", "text", "output that means unsatisfiable, or a theorem.", "REGEX", check=require_pattern),
    EXPECT,
    Setting("tolerance", "number", "its count may be off by the factor 1 + E.", "E"),
    SYNTAX,
    Setting("by_line", "switch", "it stays up, reads a formula on each line, and answers on one."),
)
EXTERNAL = Procedure(
    "external",
    "A prover's command line",
    (COMMAND, *OUTPUT_SETTINGS, LOGIC),
    is_complete=False,
    is_users=True,
    find_own_logic=_find_own_logic,
    takes_clauses=_takes_clauses,
    programs=_programs,
)
