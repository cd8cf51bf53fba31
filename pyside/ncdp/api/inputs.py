"""What an input stands for: a formula, a file, a folder of files, members of a family, or standard input."""

import functools
import inspect
import os
import re
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeGuard, cast

from ncdp.api.reading import call_within, limits_for, read_bytes_limited, read_text_limited
from ncdp.api.request import Function
from ncdp.basics.errors import InputError, ParseError
from ncdp.basics.limits import Limits
from ncdp.catalog.engine import Engine, given_settings, new_engine, values_of, with_packed_function
from ncdp.catalog.functions import FUNCTION, SEPARATOR
from ncdp.catalog.naming import engine
from ncdp.formats.choosing import TEXT
from ncdp.formats.problem import Problem, change_problem, details
from ncdp.formats.reading import (
    Input,
    as_problem,
    formula_lines,
    is_also_a_formula,
    is_like_a_path,
    is_lone_word,
    read_line,
)
from ncdp.formats.source import PLAIN, Source, Syntax
from ncdp.formats.unpacking import read_bytes, read_within_limit
from ncdp.study.papers import tables
from ncdp.study.papers.tables import TRANSLATED, TRANSLATED_FAMILIES, family
from ncdp.tasks.options import Options
from ncdp.workers.pool import call_in_worker
from ncdp_translations.formula import Formula

_DOCUMENTATION = re.compile(r"(readme|license|licence|copying)(\..*)?|.*\.md", re.IGNORECASE)
_SIZES = r":([0-9]{1,9})(?:\.\.([0-9]{1,9})(?:\.\.([0-9]{1,9}))?)?"
_RANGE = re.compile(rf"([a-z]+|random[0-9]{{1,9}}|.+\.py::[\w.]+){_SIZES}")
_LABELLED = re.compile(rf"({'|'.join(TRANSLATED_FAMILIES)}):([0-9]{{1,9}}[a-z]?)")
_RANDOM_MEMBER = re.compile(r"(random[0-9]{0,9}):([0-9]{1,9}[a-z])")
_MAX_MEMBERS = 10_000
_STANDARD_INPUT = Path("/dev/stdin")


@dataclass(frozen=True)
class Given:
    """An input that has not been read yet. The member of a user's own family has its `maker`."""

    name: str
    kind: Literal["text", "argument", "file", "standard input", "member", "line"]
    family: str | None = None
    size: int | None = None
    line: "_Line | None" = None
    syntax: Syntax = PLAIN
    maker: Engine | None = None
    is_also_a_formula: bool = False

    @property
    def files(self) -> list[Path]:
        if self.line:
            return self.line.whole.files
        if self.maker and (file := given_settings(self.maker).get("_file")):
            return [Path(file)]
        return {"file": [Path(self.name)], "standard input": [_STANDARD_INPUT]}.get(self.kind, [])

    def require_clear_kind(self) -> None:
        """Refuse an input that may as well be meant as a file's name as a formula."""
        if self.syntax.is_lenient:
            return
        if self.kind in ("text", "argument") and is_lone_word(self.name, self.syntax):
            remedy = "no such file" if self.kind == "argument" else "for a file, give a pathlib.Path"
            raise InputError(f"{self.name}: {remedy}. For the atom of this name, write ({self.name})")
        if self.is_also_a_formula:
            remedy = f"write ./{self.name} for the file, or ({self.name}) for the formula"
            raise InputError(f"{self.name}: this is both a formula and the name of a file or folder: {remedy}")

    def load(self, limits: Limits, for_engines: bool = False) -> Problem:
        """Read the input. Raises `InputError`, or `NoAnswerError` if reading it reaches a limit."""
        return self.load_each(limits, by_lines=False, for_engines=for_engines)[0]

    def load_each(self, limits: Limits, by_lines: bool = True, for_engines: bool = False) -> list[Problem]:
        """Read the input's problems. With `by_lines`, a file or standard input may hold one formula on each line."""
        self.require_clear_kind()
        if self.maker:
            from ncdp.engines.function.calling import member  # seldom needed

            problem = call_in_worker(limits, member, values_of(self.maker), self.size)
            return [change_problem(problem, name=self.name, files=tuple(self.files), is_lenient=self.syntax.is_lenient)]
        if self.kind == "member":
            return [Problem(family(*self.name.split()), name=self.name)]
        if self.line:
            whole, number, text = self.line
            arguments = text, whole.name if whole.files else TEXT, number, self.syntax
            limits = limits_for(text.encode(errors="replace"), limits)
            problem = call_within(limits, "reading the input", read_line, *arguments)
            return [change_problem(problem, name=self.name, files=tuple(self.files))]
        how = self.syntax, limits, by_lines, for_engines
        if self.kind == "standard input":
            problems = read_bytes_limited(_standard_input(), "-", None, *how)
            return [change_problem(problem, files=(*self.files, *details(problem).files)) for problem in problems]
        if self.kind == "file":
            path = Path(self.name)
            if path.is_dir():
                raise InputError(f"{self.name}: the folder holds no problem files")
            return read_bytes_limited(read_bytes(path), str(path), path, *how)
        if self.kind == "text":
            return [read_text_limited(self.name, self.syntax, limits)]
        try:
            text = self.name.encode(errors="surrogateescape").decode(errors="surrogateescape")  # for an ASCII locale
            return [read_text_limited(text, self.syntax, limits)]
        except ParseError:
            if is_like_a_path(self.name):
                raise InputError(f"{self.name}: no such file") from None
            raise


OwnFamily = tuple[Callable[[int], Formula | str], range]
AnyInput = Input | Given | OwnFamily
"""The commands give the public functions inputs that are not read yet."""


class _Line(NamedTuple):
    whole: Given
    number: int
    text: str


def _standard_input() -> bytes:
    return read_within_limit(sys.stdin.buffer, "-") if sys.stdin else b""


def _lines_of(whole: Given) -> list[Given]:
    """What cannot be read stays whole, and so gets its error in its turn."""
    whole.require_clear_kind()
    is_unreadable = whole.kind == "file" and (Path(whole.name).is_dir() or not os.access(whole.name, os.R_OK))
    if whole.kind == "member" or is_unreadable or (whole.kind == "argument" and is_like_a_path(whole.name)):
        return [whole]
    if whole.kind == "file":
        source = Source.of_file(Path(whole.name))
    else:
        source = Source.of_bytes(_standard_input(), "-") if whole.files else Source.of_text(whole.name, TEXT)
    if not (lines := list(formula_lines(source.text))):
        raise InputError(f"{source.name}: there is no formula")
    return [Given(text.strip(), "line", line=_Line(whole, number, text)) for number, text in lines]


def _list_members(text: str) -> list[Given]:
    """The members of a family that this text names.

    It may be `pigeon:4..9`, `pigeon:4`, `ft:10..100..10` for every tenth, `ipell:71a`, `random:20..60..10`, or
    `mine.py::chain:2..8`.
    """
    if match := _LABELLED.fullmatch(text) or _RANDOM_MEMBER.fullmatch(text):
        return [Given(f"{match[1]} {match[2]}", "member")]
    if not (match := _RANGE.fullmatch(text)):
        return []
    name, first, last, step = match[1], int(match[2]), int(match[3] or match[2]), int(match[4] or 1)
    for size in () if SEPARATOR in name or name in TRANSLATED_FAMILIES else (first, last):
        tables.require_member(name, size)
    if last < first or not step:
        raise InputError(f"{text}: a range goes upwards, as in {name}:4..9")
    sizes = range(first, last + 1, step)
    if SEPARATOR in name:
        file, _, function = name.rpartition(SEPARATOR)
        return _own_members(
            new_engine(function, FUNCTION, {"_file": str(Path(file).absolute()), "_name": function}), sizes
        )
    if name in TRANSLATED_FAMILIES:
        found = (
            known for known in TRANSLATED if known.startswith(name) and int(known.split()[1].rstrip("ab")) in sizes
        )
        return [Given(known, "member") for known in list(found) or [f"{name} {first}"]]
    letters = tables.RANDOM_MEMBERS if tables.RANDOM_FAMILY.fullmatch(name) else [""]
    return [Given(f"{name} {size}{letter}", "member", name, size) for size in sizes for letter in letters]


def _own_members(maker: Engine, sizes: range) -> list[Given]:
    if not 0 < len(sizes) <= _MAX_MEMBERS or sizes[0] < 0 or sizes.step < 0:
        raise InputError(f"{maker.label}: a family has up to {_MAX_MEMBERS:,} rising sizes from 0 on, not {sizes}")
    return [Given(f"{maker.label} {size}", "member", maker.label, size, maker=maker) for size in sizes]


def _is_own_family(given: object) -> TypeGuard[OwnFamily]:
    return isinstance(given, tuple | list) and len(given) == 2 and callable(given[0]) and isinstance(given[1], range)


def list_inputs(inputs: AnyInput | Iterable[AnyInput]) -> list[AnyInput]:
    """The inputs as a list, whether there is one or several."""
    is_one = isinstance(inputs, str) or _is_own_family(inputs) or not isinstance(inputs, Iterable)
    return cast(list[AnyInput], [inputs] if is_one else list(cast(Iterable[AnyInput], inputs)))


def _files(path: Path, leave_out: Iterable[Path]) -> list[Given]:
    """A folder's files, without hidden ones and documentation; or else the path itself."""
    unwanted = {other.resolve() for other in leave_out}
    found = [
        file
        for file in (sorted(path.rglob("*")) if path.is_dir() else ())
        if file.is_file()
        and not _DOCUMENTATION.fullmatch(file.name)
        and not any(part.startswith(".") for part in file.relative_to(path).parts)
        and not (unwanted and file.resolve() in unwanted)
    ]
    return [Given(str(file), "file") for file in found]


def expand(
    arguments: Iterable[str], syntax: Syntax, by_lines: bool = False, leave_out: Iterable[Path] = ()
) -> list[Given]:
    """The arguments of a command."""
    found: list[Given] = []
    for argument in arguments:
        if argument == "-":
            found.append(Given("-", "standard input"))
        elif os.path.exists(argument):  # noqa: PTH110 - pathlib raises on a formula that is too long for a file name
            is_unclear = is_also_a_formula(argument, syntax)
            inside = [] if is_unclear else _files(Path(argument), leave_out)
            found += inside or [Given(argument, "file", is_also_a_formula=is_unclear)]
        else:
            found += _list_members(argument) or [Given(argument, "argument")]
    found = [line for whole in found for line in _lines_of(replace(whole, syntax=syntax))] if by_lines else found
    return [replace(given, syntax=syntax) for given in found]


def in_language(given: Given, syntax: Syntax) -> Given:
    """A command's input, once its logic is known. A calculus may bring that."""
    return replace(
        given, syntax=given.syntax._replace(language=syntax.language, takes_conclusions=syntax.takes_conclusions)
    )


def expand_value(given: AnyInput, syntax: Syntax, leave_out: Iterable[Path] = ()) -> list[Given | Problem]:
    """An input of a Python function. Text is never a file's name."""
    if isinstance(given, str):
        found = _list_members(given) or [Given(given, "text")]
    elif isinstance(given, os.PathLike):
        found = _files(Path(given), leave_out) or [Given(os.fspath(given), "file")]
    elif _is_own_family(given):
        found = _own_members(with_packed_function(engine(given[0])), given[1])
    else:
        return [in_language(given, syntax) if isinstance(given, Given) else as_problem(cast(Input, given), syntax)]
    return [replace(each, syntax=syntax) for each in found]


def one_value(given: AnyInput, syntax: Syntax) -> Given | Problem:
    if isinstance(given, os.PathLike):
        return Given(os.fspath(given), "file", syntax=syntax)
    first, *others = expand_value(given, syntax)
    if others:
        raise InputError(f"{given}: this takes one problem, and ncdp.experiment takes several")
    return first


def load_problem(given: Given | Problem, limits: Limits, for_engines: bool = False) -> Problem:
    return given if isinstance(given, Problem) else given.load(limits, for_engines)


def with_all_inputs(function: Function) -> Function:
    """Let a function of a lower layer take families and folders too, as its first parameter `input` or `inputs`."""
    signature = inspect.signature(function)
    name = next(iter(signature.parameters))

    def plain(given: Given | Problem) -> Input:
        if isinstance(given, Problem) or given.kind == "member":
            return load_problem(given, Options().limits)
        given.require_clear_kind()
        return Path(given.name) if given.kind == "file" else given.name

    @functools.wraps(function)
    def taking(*arguments: Any, **keywords: Any) -> Any:
        call = signature.bind(*arguments, **keywords)
        syntax = Syntax(notation=keywords.get("notation"), is_lenient=bool(keywords.get("lenient")))
        if name == "input":
            call.arguments[name] = plain(one_value(call.arguments[name], syntax))
        elif name in call.arguments:
            call.arguments[name] = [
                plain(one) for each in list_inputs(call.arguments[name]) for one in expand_value(each, syntax)
            ]
        return function(*call.args, **call.kwargs)

    return cast(Function, taking)
