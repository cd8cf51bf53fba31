"""Systems of rules that are known to be complete. A calculus that derives all rules of one is complete too.

The Hilbert systems are those of any textbook. Each fragment of them that has the implication is complete for its
connectives. The systems of sequents are G3 calculi without cut, so that holds for all their fragments.
"""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from ncdp_translations.language import BOX, DIAMOND


class System(NamedTuple):
    """The `rules` of each connective, one on each line.

    Those for "" always belong to it, and so do those that it `needs`.

    It derives each valid formula. If it has `succedents`, it also derives each valid sequent with so many formulas on
    the right, where None is any number.
    """

    name: str
    rules: Mapping[str, str]
    needs: tuple[str, ...] = ()
    succedents: tuple[int | None, ...] = ()

    def extend(self, rules: str, needs: Collection[str] = ()) -> "System":
        return self._replace(rules={**self.rules, "": f"{self.rules['']}\n{rules}"}, needs=(*self.needs, *needs))


HILBERT = System(
    "a Hilbert system",
    {
        "": "modus ponens: |- B ~> |- A ; |- A -> B",
        "implies": "|- A -> (B -> A)\n|- (A -> (B -> C)) -> ((A -> B) -> (A -> C))",
        "and": "|- (A & B) -> A\n|- (A & B) -> B\n|- A -> (B -> (A & B))",
        "or": "|- A -> (A | B)\n|- B -> (A | B)\n|- (A -> C) -> ((B -> C) -> ((A | B) -> C))",
        "not": "|- (A -> B) -> ((A -> ~B) -> ~A)\n|- ~A -> (A -> B)",
        "iff": "|- (A <-> B) -> (A -> B)\n|- (A <-> B) -> (B -> A)\n|- (A -> B) -> ((B -> A) -> (A <-> B))",
        "xor": "|- (A xor B) -> ~(A <-> B)\n|- ~(A <-> B) -> (A xor B)",
        "false": "|- false -> A",
        "true": "|- true",
    },
    ("implies",),
)
"""For intuitionistic logic."""
CLASSICAL_HILBERT = HILBERT.extend("|- ((A -> B) -> A) -> A")
MINIMAL_HILBERT = HILBERT._replace(
    rules={**HILBERT.rules, "false": "", "not": "|- ~A -> (A -> false)\n|- (A -> false) -> ~A"}
)
_FRAME_AXIOMS = {
    "reflexive": "|- []A -> A",
    "serial": "|- []A -> ~[]~A",
    "symmetric": "|- A -> []~[]~A",
    "transitive": "|- []A -> [][]A",
    "euclidean": "|- ~[]A -> []~[]A",
    "well-founded": "|- []([]A -> A) -> []A",
}


def make_modal_hilbert(conditions: Collection[str]) -> System:
    box = "|- [](A -> B) -> ([]A -> []B)\nnecessitation: |- []A ~> |- A"
    diamond = "|- <>A -> ~[]~A\n|- ~[]~A -> <>A"
    axioms = "\n".join(axiom for condition, axiom in _FRAME_AXIOMS.items() if condition in conditions)
    system = CLASSICAL_HILBERT.extend(axioms, (BOX, "not"))
    return system._replace(rules={**system.rules, BOX: box, DIAMOND: diamond})


CLASSICAL_SEQUENTS = System(
    "G3cp",
    {
        "": "Γ, A |- A, Δ",
        "implies": "Γ, A -> B |- Δ ~> Γ |- A, Δ ; Γ, B |- Δ\nΓ |- A -> B, Δ ~> Γ, A |- B, Δ",
        "and": "Γ, A & B |- Δ ~> Γ, A, B |- Δ\nΓ |- A & B, Δ ~> Γ |- A, Δ ; Γ |- B, Δ",
        "or": "Γ, A | B |- Δ ~> Γ, A |- Δ ; Γ, B |- Δ\nΓ |- A | B, Δ ~> Γ |- A, B, Δ",
        "not": "Γ, ~A |- Δ ~> Γ |- A, Δ\nΓ |- ~A, Δ ~> Γ, A |- Δ",
        "iff": "Γ, A <-> B |- Δ ~> Γ, A, B |- Δ ; Γ |- A, B, Δ\nΓ |- A <-> B, Δ ~> Γ, A |- B, Δ ; Γ, B |- A, Δ",
        "xor": "Γ, A xor B |- Δ ~> Γ, A |- B, Δ ; Γ, B |- A, Δ\nΓ |- A xor B, Δ ~> Γ, A, B |- Δ ; Γ |- A, B, Δ",
        "false": "Γ, false |- Δ",
        "true": "Γ |- true, Δ",
    },
    succedents=(None,),
)


def _make_intuitionistic_sequents(may_be_empty: bool) -> System:
    """G3ip. In Kleene's form, the right side may be empty, and that is how a negation is proved."""
    on_the_left = {
        "implies": "Γ, A -> B |- C ~> Γ, A -> B |- A ; Γ, B |- C",
        "and": "Γ, A & B |- C ~> Γ, A, B |- C",
        "or": "Γ, A | B |- C ~> Γ, A |- C ; Γ, B |- C",
        "not": "Γ, ~A |- C ~> Γ, ~A |- A",
        "false": "Γ, false |- C",
    }
    rules = {
        "": "Γ, A |- A",
        "implies": "Γ |- A -> B ~> Γ, A |- B",
        "and": "Γ |- A & B ~> Γ |- A ; Γ |- B",
        "or": "Γ |- A | B ~> Γ |- A\nΓ |- A | B ~> Γ |- B",
        "not": "Γ |- ~A ~> Γ, A |-" + ("" if may_be_empty else " false"),
        "false": "",
        "true": "Γ |- true",
    }
    for op, rule in on_the_left.items():
        rules[op] += f"\n{rule}" + (f"\n{rule.replace('|- C', '|-')}" if may_be_empty else "")
    return System("G3ip", rules, succedents=(0, 1) if may_be_empty else (1,))


INTUITIONISTIC_SEQUENTS = _make_intuitionistic_sequents(True), _make_intuitionistic_sequents(False)
