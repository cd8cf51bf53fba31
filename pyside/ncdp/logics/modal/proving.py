"""The proof that a modal search has found: its lemmas, with the classical steps between them."""

from collections.abc import Iterator
from typing import Any, Final

from ncdp.logics.modal.search import ModalSearch
from ncdp.proofs.propagation import Clause, LemmaDeriver
from ncdp_translations.gates import AND, ATOM, TRUE

SUCCESSOR: Final = "successor"


def derive_root(search: ModalSearch) -> list[Clause]:
    """The derived clauses that the formula rests on, and last its own. A `SUCCESSOR` has one premise."""
    clauses = [each for each in search.gates.list_clauses() if not {-x for x in each.literals} & {*each.literals}]
    deriver = LemmaDeriver(clauses)
    for clause, core in search.lemmas:
        deriver.add(Clause(list(clause), 0, [deriver.derive([-literal for literal in core])], rule=SUCCESSOR))
    return deriver.conclude([search.gates.root])


def list_proof_lines(search: ModalSearch) -> Iterator[list[Any]]:
    """The lines of the proof after its header, which stands where gate 1 would."""
    for number, (kind, operands, name) in search.gates.gates.items():
        if number != TRUE:
            yield [kind, name] if kind == ATOM else [kind, list(operands)] if kind == AND else [kind, *operands]
    derived = derive_root(search)
    lines = {clause: line for line, clause in enumerate(derived, len(search.gates.gates) + 1)}
    for clause in derived:
        hints = [lines.get(premise, premise.hint) for premise in clause.premises]
        yield [SUCCESSOR, clause.literals, *hints] if clause.rule == SUCCESSOR else ["lemma", clause.literals, hints]
    yield ["qed", lines[derived[-1]]]
