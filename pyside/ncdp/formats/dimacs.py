"""DIMACS CNF, with CryptoMiniSat's xor lines. Variable 7 is the atom named "7"."""

import re
from array import array

from ncdp.formats import connectives
from ncdp.formats.counting_lines import counting_lines
from ncdp.formats.problem import Doubt, Problem, change_problem, problem_of_clauses, with_doubts
from ncdp.formats.source import MINUS_SIGNS, Source, describe
from ncdp_translations.clausal.verbatim import PackedClauses, numbered_names
from ncdp_translations.formula import FALSE, Formula, atom, conjunction, disjunction

MAX_VARIABLES = 10_000_000
MAX_UNUSED = 1_000_000
_HEADER = re.compile(r"p\s+cnf\s+([0-9]{1,18})\s+([0-9]{1,18})(?:\s+[0-9]{1,18})?\s*$", re.IGNORECASE)
"""In the Model Counting Competition's format, a third number says how many variables are shown."""
_START = re.compile(r"(?:[^\S\n]*(?:[cC%#].*)?\n)*+[^\S\n]*p[^\S\n]+(?:[wgp]|inc)?cnf\b", re.IGNORECASE)
_LITERAL = re.compile(rf"([{MINUS_SIGNS}]?)\+?([0-9]{{1,18}})")
_LINE = re.compile(r"\S.*")
_WORD = re.compile(r"\S+")
_PLAIN_HEAD = re.compile(r"(?:c.*\n|\n)*+p cnf +([0-9]{1,18}) +([0-9]{1,18}) *\n")
_COMMENT_LINE = re.compile(r"^c.*", re.MULTILINE)
_DIGITS_AND_SPACES = b"0123456789- \t\n"
_CHUNK_CHARACTERS = 1_000_000
_CAUSES = {"p": "a second header", **dict.fromkeys("ae", "QDIMACS quantifiers are outside propositional logic")}


def looks_like_dimacs(text: str) -> bool:
    return bool(_START.match(text))


def most_variables(text: str) -> int:
    """The most variables that this text may declare. More would make a short file cost much memory."""
    return min(MAX_VARIABLES, max(MAX_UNUSED, len(text)))


def _trailer_offset(text: str) -> int:
    """Where a bare `%` stands with nothing but zeros and comments after it; or else the end of the text."""
    offset = end = len(text)
    while end > 0:
        start = text.rfind("\n", 0, end) + 1
        line = text[start:end]
        words = line.split()
        if words and words[0][0] not in "cC#":
            if "%" in words and set(words[words.index("%") :]) <= {"%", "0"}:
                offset = start + line.index("%")
            if words[0][0] != "%" and set(words) != {"0"}:
                break
        end = start - 1
    return offset


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.header_offset = -1
        self.variables = self.declared = self.highest = 0
        self.clauses: list[Formula] = []
        self.clause: list[Formula] = []
        self.is_xor = False
        self.literals: dict[str, Formula | None] = {"0": None}
        self.trailing_zeros = self.last_clause_end = 0
        self.doubts: list[Doubt] = []

    def read(self) -> Problem:
        """Read the file.

        SATLIB ends its files with `%` and `0`. Among the clauses, a line that starts with `%` is a comment.
        """
        text = self.source.text
        end = _trailer_offset(text)
        percent_offset = None  # of a `%` line after the header
        is_complete = False  # all declared clauses came before such a line
        for line in _LINE.finditer(text, 0, end):
            first = line[0][0]
            if first in "cC#":
                continue
            if self.header_offset < 0:
                if first != "%":
                    self._header(line)
            elif first == "%":
                percent_offset, is_complete = line.start(), len(self.clauses) >= self.declared
            elif is_complete:
                if line[0].strip() != "0":
                    raise self.source.error(line.start(), "text follows the closing '%' line")
            else:
                if percent_offset is not None and not self.doubts:
                    place = f"line {self.source.line_of(percent_offset)}"
                    remark = f"The '%' on {place} is read as a comment, but some solvers stop there: write 'c' instead"
                    self.doubts.append(Doubt(remark, conjunction(self.clauses)))
                self.last_clause_end = line.end()
                self._clause_line(line)
        return self._problem()

    def _header(self, line: re.Match[str]) -> None:
        header = _HEADER.match(line[0])
        if not header:
            raise self.source.error(line.start(), "expected the header 'p cnf VARIABLES CLAUSES'")
        self.header_offset, self.variables, self.declared = line.start(), int(header[1]), int(header[2])
        self._require_supported(self.variables, line.start())

    def _require_supported(self, variable: int, offset: int) -> None:
        if variable > MAX_VARIABLES:
            raise self.source.error(offset, f"{variable:,} variables are over the limit of {MAX_VARIABLES:,}")

    def _clause_line(self, line: re.Match[str]) -> None:
        for index, word in enumerate(line[0].split()):
            if word[0] == "x" and not index and not (self.clause or self.is_xor):
                self.is_xor, word = True, word[1:]
                if not word:
                    continue
            if word not in self.literals:
                if word in ("c", "%", "#"):
                    return
                self.literals[word] = self._literal(word, line, index)
            literal = self.literals[word]
            if literal is not None:
                self.clause.append(literal)
            elif self.clause or self.is_xor or len(self.clauses) < self.declared:
                self._end_clause()
            else:
                self.trailing_zeros += 1

    def _end_clause(self) -> None:
        """Lone zeros after the declared clauses are a trailer only if no clause follows them."""
        self.clauses += [disjunction([])] * self.trailing_zeros
        self.clauses.append(connectives.odd(self.clause) if self.is_xor else disjunction(self.clause))
        self.clause, self.is_xor, self.trailing_zeros = [], False, 0

    def _literal(self, word: str, line: re.Match[str], index: int) -> Formula | None:
        match = _LITERAL.fullmatch(word)
        if not match or int(match[2]) > MAX_VARIABLES or (match[1] and not int(match[2])):
            offset = line.start() + list(_WORD.finditer(line[0]))[index].start()
            self._require_supported(int(match[2]) if match else 0, offset)
            raise self.source.error(offset, _CAUSES.get(word) or f"expected a literal or 0, found {describe(word)}")
        number = int(match[2])
        if not number:
            return None
        self.highest = max(self.highest, number)
        return ~atom(str(number)) if match[1] else atom(str(number))

    def _problem(self) -> Problem:
        if self.header_offset < 0:
            raise self.source.error(0, "the header 'p cnf VARIABLES CLAUSES' is missing")
        warnings = []
        if self.trailing_zeros:
            remark = (
                "A lone 0 follows the declared clauses, which some solvers take for an empty clause: "
                "delete it, or count it in the header"
            )
            self.doubts.append(Doubt(remark, FALSE))
        if self.clause:
            if self.last_clause_end == len(self.source.text) and not self.source.syntax.is_lenient:
                cause = "the file ends inside a clause, so it may be cut short: if it is whole, add the closing 0"
                raise self.source.error(self.last_clause_end, cause)
            warnings.append("the last clause has no closing 0")
            self._end_clause()
        found = len(self.clauses)
        counts = f"the header declares {self.declared} clauses, but the file has {found}"
        if found < self.declared and not self.source.syntax.is_lenient:
            cause = f"{counts}: it is cut short, or lacks closing zeros. --lenient reads it as it is"
            raise self.source.error(self.header_offset, cause)
        if found != self.declared:
            warnings.append(counts)
        counting = counting_lines(self.source, max(self.variables, self.highest))
        if self.variables > most_variables(self.source.text):
            warnings.append(f"the header declares {self.variables} variables; a model names only those that occur")
            cause = f"{self.variables:,} variables are too many for a file of this size: name the atoms with --over"
            if counting.shown is None and not counting.unclear:
                counting = counting._replace(unclear=self.source.error(self.header_offset, cause))
            self.variables = self.highest = 0
        if self.highest > self.variables:
            warnings.append(f"the header declares {self.variables} variables, but the file uses {self.highest}")
        problem = Problem(conjunction(self.clauses), "sat", warnings=tuple(map(self.source.warning, warnings)))
        return with_doubts(
            change_problem(problem, declared=numbered_names(self.variables), counting=counting), self.doubts
        )


def plain_clauses(text: str) -> PackedClauses | None:
    """The clauses of a file that holds just what its header says. Any other needs the reader above, and its words."""
    head = _PLAIN_HEAD.match(text)
    if not head or int(head[1]) > most_variables(text):
        return None
    variables, literals, start = int(head[1]), array("i"), head.end()
    while start < len(text):
        end = text.find("\n", start + _CHUNK_CHARACTERS) + 1 or len(text)
        lines = text[start:end]
        chunk = (_COMMENT_LINE.sub("", lines) if "c" in lines else lines).encode(errors="replace")
        if chunk.translate(None, _DIGITS_AND_SPACES) or b"-0" in chunk:
            return None
        try:
            numbers = list(map(int, chunk.split()))
        except ValueError:
            return None
        if numbers and max(max(numbers), -min(numbers)) > variables:
            return None
        literals.fromlist(numbers)
        start = end
    if not literals or literals[-1] != 0 or literals.count(0) != int(head[2]):
        return None
    return PackedClauses(variables, literals)


def plain_problem(source: Source) -> Problem | None:
    if (clauses := plain_clauses(source.text)) is None:
        return None
    return change_problem(problem_of_clauses(clauses), counting=counting_lines(source, clauses.variables))


def read_dimacs(source: Source) -> Problem:
    return plain_problem(source) or _Reader(source).read()
