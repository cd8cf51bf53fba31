"""An external prover's command line, and the words in braces that stand for something."""

import re
import shlex
from collections.abc import Mapping
from random import Random

from ncdp.errors import InputError
from ncdp.trials import Trial

PROBLEMS = {"{dimacs}": ".cnf", "{tptp}": ".p", "{smtlib}": ".smt2", "{icnf}": ".icnf"}
"""Each with the ending of its file."""
MODEL, PROOF, SEED = "{model}", "{proof}", "{seed}"
FIRST_SEED, SEEDS = 1, 10**6
_KNOWN = (*PROBLEMS, MODEL, PROOF, SEED)
_CHOICE = re.compile(r"\{choose:([^{}]*)\}")
_NAME = r"(?<!\$)\{[A-Za-z]\w*(?::[^{}\s]*)?\}"
_PLACEHOLDER = re.compile(rf"\{{(?P<doubled>{_NAME})\}}|{_NAME}")


def choices_in(command: str) -> list[list[str]]:
    return [words.split("|") for words in _CHOICE.findall(command)]


def varies(command: str) -> bool:
    return SEED in command or bool(_CHOICE.search(command))


def settled(command: str, trial: Trial) -> Trial:
    """Just the seed and the words that this command gets."""
    rng = Random(trial.seed)
    drawn = tuple(words[0] if trial.seed is None else rng.choice(words) for words in choices_in(command))
    seed = (trial.seed or FIRST_SEED) if SEED in command else None
    return Trial(seed=seed, choices=trial.choices or drawn or None)


def pinned(command: str, trial: Trial) -> str:
    """The command in which nothing varies. A choice may be several words, or none."""
    trial = settled(command, trial)
    chosen = iter(trial.choices or ())
    return _CHOICE.sub(lambda choice: next(chosen), command).replace(SEED, str(trial.seed))


def command_words(command: str) -> list[str]:
    """With the first of each choice. Quotes group words as in a shell, but nothing is expanded."""
    words = _split(pinned(command, Trial()), command)
    if sum(any(name in word for word in words[1:]) for name in PROBLEMS) != 1:
        raise InputError(f"the external command {command!r} needs exactly one of {', '.join(PROBLEMS)}")
    return words


def _split(text: str, command: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError as error:
        raise InputError(f"the external command {command!r}: {str(error).lower()}") from None


def unknown_in(command: str) -> list[str]:
    """A word with spaces is taken for a script, whose braces are its own."""
    words = (word for word in command_words(command) if len(word.split()) == 1)
    found = (each[0] for word in words for each in _PLACEHOLDER.finditer(word) if not each["doubled"])
    return [name for name in dict.fromkeys(found) if name not in _KNOWN]


def require_known(command: str) -> None:
    if "{choose:" in pinned(command, Trial()):
        raise InputError(f"the external command {command!r}: a choice is {{choose:a|b}}, with no braces inside")
    for name in unknown_in(command):
        raise InputError(
            f"the external command {command!r} has the unknown placeholder {name}; they are "
            f"{', '.join(_KNOWN)} and {{choose:a|b}}. To pass it as it is, write {{{name}}}"
        )
    for word in (word for words in choices_in(command) for word in words):
        _split(word, command)
    if PROOF in command and "{dimacs}" not in command:
        raise InputError(f"the external command {command!r}: a {PROOF} is DRAT or LRAT, so it needs {{dimacs}}")


def filled(word: str, paths: Mapping[str, str]) -> str:
    def content(found: re.Match[str]) -> str:
        if not (name := found["doubled"]):
            return paths.get(found[0], found[0])
        return name if len(word.split()) == 1 else found[0]

    return _PLACEHOLDER.sub(content, word)
