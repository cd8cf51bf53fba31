"""Reading the file of a matrix."""

import re
from dataclasses import replace
from itertools import product

from ncdp.formats.signs import Head, declare_language, read_head
from ncdp.formats.source import Source, describe
from ncdp.logics.logic import Logic
from ncdp.logics.matrices import MatrixLogic
from ncdp.logics.matrices.matrix import Matrix
from ncdp.logics.matrices.tables import compute_table
from ncdp.logics.statements import KEYWORDS, Statement, read_defined_head, read_right_side, require_keywords
from ncdp_translations.formula import Formula
from ncdp_translations.language import Language, expand

MAX_VALUES, MAX_ENTRIES = 64, 2**16
_VALUE = re.compile(r"[^=:()\[\]\"\\]{1,40}")
_TABLE = "a table has the form 'table ~A: 1 h 0'"


def read_matrix(source: Source, statements: list[Statement], name: str) -> Logic:
    for word, offset in statements[0].list_words():
        raise source.error(offset, f"expected a line that begins with 'values', found {describe(word)}")
    require_keywords(source, statements, ("values", "designated", "table", "define"))
    values = _read_values(source, _find_only(source, statements, "values"))
    matrix = Matrix(values, _read_designated(source, _find_only(source, statements, "designated"), values), {})
    declaring = [each for each in statements if each.keyword in ("table", "define")]
    if not declaring:
        raise source.error(len(source.text), f"the matrix has no connective yet: {_TABLE}")
    heads = [_read_head(source, statement, len(values)) for statement in declaring]
    base = Language(frozenset(), has_sequents=True, owner=name.rpartition("/")[2], remedy="classical logic has it")
    language, lefts = declare_language(source, heads, base)
    declared = list(zip(declaring, lefts, strict=True))
    for statement, left in (pair for pair in declared if pair[0].keyword == "table"):
        matrix = _with_table(matrix, left, _read_entries(source, statement, values, len(left.args)))
    definitions: dict[str, tuple[Formula, Formula]] = {}
    for statement, left in (pair for pair in declared if pair[0].keyword == "define"):
        right = read_right_side(source, statement, left, _mark_chains(language, matrix), matrix.tables)
        matrix = _with_table(matrix, left, compute_table(matrix, [letter.name for letter in left.args], right))
        definitions[left.op] = left, expand(right, definitions)
    return MatrixLogic(name, matrix, _mark_chains(language, matrix), definitions)


def _with_table(matrix: Matrix, left: Formula, table: tuple[int, ...]) -> Matrix:
    return replace(matrix, tables={**matrix.tables, left.op: table})


def _find_only(source: Source, statements: list[Statement], keyword: str) -> Statement:
    found = [statement for statement in statements if statement.keyword == keyword]
    if not found:
        raise source.error(statements[0].start, f"the matrix needs a line that begins with '{keyword}'")
    if len(found) > 1:
        raise source.error(found[1].start, f"'{keyword}' is given already, in line {source.line_of(found[0].start)}")
    return found[0]


def _read_values(source: Source, statement: Statement) -> tuple[str, ...]:
    values: list[str] = []
    for word, offset in statement.list_words():
        _require_one_line(source, statement, offset)
        if word in values:
            raise source.error(offset, f"the value {describe(word)} is listed twice")
        if not _VALUE.fullmatch(word) or not word.isprintable() or word.lower() in KEYWORDS:
            raise source.error(offset, f"{describe(word)} cannot name a value: take a number, a word or a sign")
        if len(values) == MAX_VALUES:
            raise source.error(offset, f"a matrix may have {MAX_VALUES} values")
        values.append(word)
    if len(values) < 2:
        raise source.error(statement.start, "a matrix needs at least two values, as in 'values 0 h 1'")
    return tuple(values)


def _require_one_line(source: Source, statement: Statement, offset: int) -> None:
    """Refuse a further line. It is more likely a misspelled keyword than more values."""
    if "\n" in source.text[statement.start : offset]:
        raise source.error(offset, "expected a line that begins with values, designated, table or define")


def _number_of(source: Source, word: str, offset: int, values: tuple[str, ...]) -> int:
    if word not in values:
        raise source.error(offset, f"{describe(word)} is no value; the values are {' '.join(values)}")
    return values.index(word)


def _read_designated(source: Source, statement: Statement, values: tuple[str, ...]) -> frozenset[int]:
    designated = set()
    for word, offset in statement.list_words():
        _require_one_line(source, statement, offset)
        designated.add(_number_of(source, word, offset, values))
    if len(designated) in (0, len(values)):
        raise source.error(statement.start, "some of the values must be designated, but not all")
    return frozenset(designated)


def _read_head(source: Source, statement: Statement, count: int) -> Head:
    if statement.keyword == "define":
        head = read_defined_head(source, statement)
    elif ":" in statement.text.partition("\n")[0]:
        head = read_head(source, statement.text.partition(":")[0], statement.offset)
    else:
        raise source.error(statement.start, f"the colon is missing: {_TABLE}")
    if (entries := count ** len(head.operands)) > MAX_ENTRIES:
        raise source.error(head.offset, f"a table may have {MAX_ENTRIES:,} entries, and this would have {entries:,}")
    return head


def _read_entries(source: Source, statement: Statement, values: tuple[str, ...], arity: int) -> tuple[int, ...]:
    """A table's entries. A row ends with its line or with `;`, and has an entry for each value of the last operand."""
    start = statement.text.index(":") + 1
    pieces = re.compile(r"[^;\n]+").finditer(statement.text, start)
    words = (
        list(statement._replace(text=row[0], offset=statement.offset + row.start()).list_words()) for row in pieces
    )
    rows = [[(_number_of(source, word, offset, values), offset) for word, offset in row] for row in words if row]
    for row in rows if arity > 1 and len(rows) > 1 else ():
        if len(row) != len(values):
            cause = f"a row has an entry for each of the {len(values)} values, and this one has {len(row)}"
            raise source.error(row[min(len(values), len(row) - 1)][1], cause)
    entries, wanted = [entry for row in rows for entry in row], len(values) ** arity
    if len(entries) != wanted:
        place = entries[min(wanted, len(entries) - 1)][1] if entries else statement.offset + start
        raise source.error(place, f"this table needs {wanted:,} entries, and has {len(entries):,}")
    return tuple(value for value, _ in entries)


def _mark_chains(language: Language, matrix: Matrix) -> Language:
    """The language, in which a chain of `&` or `|` needs brackets unless its table is associative."""
    count = len(matrix.values)

    def is_associative(table: tuple[int, ...]) -> bool:
        triples = product(range(count), repeat=3)
        return all(
            table[table[a * count + b] * count + c] == table[a * count + table[b * count + c]] for a, b, c in triples
        )

    unchained = (op for op in ("and", "or") if op in matrix.tables and not is_associative(matrix.tables[op]))
    return language._replace(unchained=frozenset(unchained))
