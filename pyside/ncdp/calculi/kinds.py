"""The kinds of calculus. A row says how a kind's rules are written, where they are tried, and what searches for them.

The kinds differ in more than a row can say: `metatheory` has an argument for each, and `explaining` a layout.
"""

from typing import NamedTuple

from ncdp.rules.language.clauses import Strategy
from ncdp.rules.language.parsing import REWRITES, SEQUENTS, SIGNED_FORMULAS, Notation


class Kind(NamedTuple):
    """One kind of calculus."""

    notation: Notation
    strategy: Strategy
    search_files: tuple[str, ...]
    """The files in `search` that follow its rules in the generated prover."""
    rule_predicate: str
    """How the generated prover states a rule."""
    fault: str
    """What is wrong with an unsound step."""


KINDS = {
    "sequents": Kind(
        SEQUENTS,
        "sequents",
        ("sequents", "remembering", "shortest", "formulas", "truth"),
        "rule(?Name, +Conclusion, -Premises). A sequent is Left ==> Right, with two lists.",
        "the premises are valid, and the conclusion is not",
    ),
    "tableau": Kind(
        SIGNED_FORMULAS,
        "tableau",
        ("tableaux", "formulas"),
        "rule(?Name, +Branch, -Used, -Additions). Each is some T formulas ==> some F formulas.",
        "the branch has a model, and nothing that it becomes has one",
    ),
    "rewriting": Kind(
        REWRITES,
        "innermost",
        ("rewriting", "as_typed", "formulas", "truth"),
        "rule(?Name, +Before, -After).",
        "the two formulas are not equivalent",
    ),
}
