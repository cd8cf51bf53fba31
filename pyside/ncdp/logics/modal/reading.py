"""Reading the file of a modal logic."""

from ncdp.formats.signs import declare_language
from ncdp.formats.source import Source, describe
from ncdp.logics.logic import Logic
from ncdp.logics.modal import MODAL, ModalLogic
from ncdp.logics.modal.frames import CONDITIONS, Conditions, with_consequences
from ncdp.logics.statements import Statement, read_defined_head, read_right_side, require_keywords
from ncdp_translations.formula import Formula
from ncdp_translations.language import expand

_SPELLINGS = {"wellfounded": "well-founded", "symmetrical": "symmetric", "euclidian": "euclidean"}


def read_frames(source: Source, statements: list[Statement], name: str) -> Logic:
    require_keywords(source, statements, ("define",))
    heading, *declaring = statements
    conditions = _read_conditions(source, heading)
    heads = [read_defined_head(source, statement) for statement in declaring]
    language, lefts = declare_language(source, heads, MODAL._replace(owner=name.rpartition("/")[2]))
    definitions: dict[str, tuple[Formula, Formula]] = {}
    for statement, left in zip(declaring, lefts, strict=True):
        right = read_right_side(source, statement, left, language, [*MODAL.arities, *definitions])
        definitions[left.op] = left, expand(right, definitions)
    return ModalLogic(name, conditions, language, definitions)


def _read_conditions(source: Source, heading: Statement) -> Conditions:
    offsets = {}
    for word, offset in heading.list_words():
        if (condition := _SPELLINGS.get(word.lower(), word.lower())) in CONDITIONS:
            offsets[condition] = offset
        elif condition != "and":
            raise source.error(offset, f"there is no condition {describe(word)}; they are {', '.join(CONDITIONS)}")
    if "well-founded" in offsets:
        for other in (each for each in offsets if each not in ("transitive", "well-founded")):
            raise source.error(offsets[other], f"in a well-founded frame that is {other}, no world could see any")
        if "transitive" not in offsets:
            raise source.error(offsets["well-founded"], "'well-founded' goes with 'transitive', as in GL")
    return with_consequences(offsets)
