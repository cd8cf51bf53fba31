"""From a search that splits and simplifies to a proof. Only its decisions are needed: the rest is done again here."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ncdp.proofs.cadical import derive_by_solver
from ncdp.proofs.implications import Rewriter
from ncdp.proofs.writer import UncertifiedError
from ncdp_translations.gates import TRUE

_MAX_CASES = 12


@dataclass
class _Call:
    """One call of the search.

    `link` is the lemma that joins its matrix to its caller's. `parts` are callees that are no reductions.
    """

    matrix: int
    link: int = 0
    case: int = 0
    premises: list[int] = field(default_factory=list)
    cases: list[int] = field(default_factory=list)
    parts: list[int] = field(default_factory=list)


class Replay:
    def __init__(self, rewriter: Rewriter, root: int) -> None:
        self.rewriter, self.writer = rewriter, rewriter.writer
        self._calls = [_Call(root)]
        self._valid = {TRUE: 0}

    @property
    def matrix(self) -> int:
        return self._calls[-1].matrix

    def is_proved(self) -> bool:
        return self.matrix in self._valid

    def assume(self, literals: Sequence[int]) -> None:
        """A call begins on the current matrix, with these literals true."""
        link = self.rewriter.simplified(self.matrix, literals)
        self._calls.append(_Call(link.image, link.lemma, -min(link.conditions, default=0)))

    def enter(self, matrix: int) -> None:
        """A call begins on some other simplified matrix."""
        self._calls[-1].parts.append(matrix)
        self._calls.append(_Call(matrix))

    def use(self, lemma: int) -> None:
        self._calls[-1].premises.append(lemma)

    def abandon(self) -> None:
        self._calls.pop()

    def close(self) -> None:
        lemma, call = self.prove_matrix(), self._calls.pop()
        self._calls[-1].premises += [lemma, call.link]
        self._calls[-1].cases += [call.case] if call.case else []

    def prove_matrix(self) -> int:
        """The lemma that the current matrix is valid."""
        call, writer = self._calls[-1], self.writer
        if call.matrix not in self._valid:
            premises = [call.matrix, *call.premises, *call.parts]
            lemma = writer.derive([call.matrix], premises, call.cases[:_MAX_CASES]) or self._by_clauses(call, premises)
            if not (lemma := lemma or derive_by_solver(writer, [call.matrix])):
                raise UncertifiedError("the search takes a matrix for valid that is not", is_unsound=True)
            self._valid[call.matrix] = lemma
        return self._valid[call.matrix]

    def _by_clauses(self, call: _Call, premises: list[int]) -> int | None:
        """Look into the clauses. For beta splitting, the cases are the submatrices that a callee has taken up."""
        writer = self.writer
        clauses = writer.operands_of([call.matrix, *call.parts])
        inner = list(dict.fromkeys(writer.operands_of(clauses)))
        own, *parts = (set(writer.gates[abs(matrix)].operands) for matrix in (call.matrix, *call.parts))
        cases = [
            matrix
            for matrix in inner
            if matrix < 0
            and not own.issuperset(operands := writer.gates[-matrix].operands)
            and any(part.issuperset(operands) for part in parts)
        ]
        return writer.derive([call.matrix], [*premises, *clauses, *inner], (call.cases + cases)[:_MAX_CASES])
