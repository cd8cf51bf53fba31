"""The file of a logic: what it may say, what is refused with its place, and how its signs are read and written."""

import time

import pytest

import ncdp
from ncdp.formats.advice import FOREIGN_SIGNS
from ncdp.logics import LOGIC_FILES, find_logic

START = "matrix\nvalues 0 h 1\ndesignated 1\n"
NEGATION = "table ~A: 1 h 0\n"
MINE = (
    START
    + NEGATION
    + """
table A -> B:  1 1 1    # a comment
               h 1 1
               0 h 1
table A ⊕ B:   0 h 1 ; h 1 1 ; 1 1 1
table A & B:   1 0 0 ; 0 0 h ; 0 h 1
table ½:       h
table L A:     0 0 1
define A nor B = ~(A ⊕ B)
define ite(A, B, C) = (A -> B) & (~A -> C)
"""
)


@pytest.fixture
def write(tmp_path):
    def written(text, encoding="utf-8"):
        (file := tmp_path / "mine.logic").write_text(text, encoding, newline="")
        return file

    return written


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("", "1:1", "begins with the line 'matrix'"),
        ("# first\n  values 0 1", "2:3", "begins with the line 'matrix'"),
        ("matrix\nvalues 0 1", "1:1", "needs a line that begins with 'designated'"),
        ("matrix\nvalues 0 1 0\ndesignated 1", "2:12", "listed twice"),
        ("matrix\nvalues 0\ndesignated 0", "2:1", "at least two values"),
        ("matrix\nvalues 0 1\ndesignated 2", "3:12", "'2' is no value"),
        ("matrix\nvalues 0 1\ndesignated 0 1", "3:1", "but not all"),
        ("matrix\nvalues 0 1\ndesignatd 1", "3:1", "expected a line that begins with"),
        (START, "4:1", "no connective yet"),
        (START + "values 0 1", "4:1", "given already, in line 2"),
        (START + "table ~A 1 h 0", "4:1", "colon is missing"),
        (START + "table ~A: 1 h", "4:13", "needs 3 entries, and has 2"),
        (START + "table ~A: 1 x 0", "4:13", "'x' is no value"),
        (START + "table A & B: 0 0 0\n 0 h\n 0 h 1 1", "5:4", "this one has 2"),
        (START + "table A & A: 0 0 0 0 h h 0 h 1", "4:7", "a letter of its own"),
        (START + "table A |- B: 0 0 0 0 h h 0 h 1", "4:9", "has another use"),
        (START + "table ~(A & B): 0", "4:7", "expected a connective with a letter"),
        (START + NEGATION * 2, "5:7", "declared already, in line 4"),
        (START + NEGATION + "define A | B = ~C", "5:17", "no letter of the left side"),
        (START + NEGATION + "define A | B = A & B", "5:18", "has no connective '&'"),
        (START + NEGATION + "define A | B = ~A | B", "5:16", "not defined yet"),
        (START + NEGATION + "define A | B", "5:1", "a definition has the form"),
        (START + NEGATION + "define !A = ~(A", "5:14", "never closed"),
        (START + "frames reflexive", "4:1", "cannot follow 'matrix'"),
        ("frames reflexive dense", "1:18", "there is no condition 'dense'"),
        ("frames well-founded", "1:8", "goes with 'transitive'"),
        ("frames transitive well-founded serial", "1:32", "no world could see any"),
        ("frames\ntable ~A: 1 0", "2:1", "cannot follow 'frames'"),
        ("frames\ndefine A -> B = [](A | B)", "2:8", "has a meaning already"),
        ("frames\ndefine []A = A", "2:8", "has a meaning already"),
        (f"matrix\nvalues {' '.join(map(str, range(100_000)))}", "2:190", "may have 64 values"),
        (START + "table f(A,B,C,D,E,F,G): 0", "4:7", "may have 6 operands"),
        (
            f"matrix\nvalues {' '.join(map(str, range(20)))}\ndesignated 1\ndefine f(A,B,C,D) = A",
            "4:8",
            "65,536 entries",
        ),
    ],
    ids=lambda value: value[-30:],
)
def test_a_bad_file_is_refused_at_once_with_its_place_and_cause(text, place, cause, write):
    began = time.process_time()
    with pytest.raises(ncdp.ParseError) as refusal:
        ncdp.prove("p", logic=write(text))
    assert (f"{refusal.value.line}:{refusal.value.column}", cause in refusal.value.cause) == (place, True), (
        refusal.value
    )
    assert time.process_time() - began < 5


@pytest.mark.parametrize(
    ("change", "encoding"),
    [
        (lambda text: text.replace("\n", "\r\n"), "utf-8-sig"),
        (lambda text: text.replace("   ", "\t").replace("values", "Values").rstrip(), "utf-16"),
        (lambda text: text.replace("0 h 1\ndesignated 1", "{0, h, 1}\ndesignated: 1"), "utf-8"),
        (lambda text: text.replace("A -> B:", "x → y:").replace("~A:", r"\neg A:").replace("#", "%"), "utf-8"),
    ],
)
def test_a_file_as_people_save_and_type_it_gives_the_same_logic(change, encoding, write):
    assert find_logic(write(change(LOGIC_FILES["L3"].read_text()), encoding)) == find_logic("L3")


@pytest.mark.parametrize(
    "text", ["p ⊕ (q -> ½)", "L p nor ~L ~q", "ite(p, q ⊕ r, ~p) -> r", "ite(p, q, r), L q |- p, q", "p |-"]
)
def test_own_signs_stay_as_they_were_written(text, write):
    formula = ncdp.parse(text, logic=write(MINE))
    assert str(formula) == text.replace("->", "=>") and ncdp.parse(str(formula), logic=write(MINE)) is formula


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p ⊕ q -> r", "needs brackets beside"),
        ("p ⊕ q ⊕ r", "needs brackets beside"),
        ("p & q & r", "not associative in mine.logic"),
        ("p | q", "has no connective '|'.*classical logic has it"),
        ("true", "has no connective 'true'"),
        ("[]p", "give --logic K"),
        ("ite(p, q)", "takes 3 arguments, not 2"),
        ("p, q", "only separates the formulas of a sequent"),
    ],
)
def test_what_a_logic_cannot_read_is_refused_by_name(text, cause, write):
    with pytest.raises(ncdp.ParseError, match=cause):
        ncdp.prove(text, logic=write(MINE))


def test_a_formula_object_must_keep_to_the_logic_too(write):
    for formula, cause in (("p | q", "no connective '∨'"), ("p & q & r", "not associative")):
        with pytest.raises(ncdp.InputError, match=cause):
            ncdp.prove(ncdp.parse(formula), logic=write(MINE))


def test_two_arrows_in_one_file_are_two_connectives(write):
    file = write(START + "table A -> B: 1 1 1 h 1 1 0 h 1\ntable A ⊃ B: 1 1 1 1 1 1 0 h 1")
    assert ncdp.equiv("p -> q", "p ⊃ q", logic=file).assignment == {"p": "h", "q": "0"}
    assert "(p ⊃ q) -> p" in ncdp.explain("(p ⊃ q) -> p", logic=file).text


def test_a_sign_that_frames_define_has_its_meaning_and_its_proof(write):
    file = write("frames reflexive transitive\ndefine A ⥽ B = [](A -> B)")
    assert ncdp.prove("(p ⥽ q) ⥽ (r ⥽ (p ⥽ q))", logic=file, certify=True).certified
    assert "p ⥽ (q ⥽ p)" in ncdp.explain("p ⥽ (q ⥽ p)", logic=file).text and not ncdp.prove("p ⥽ (q ⥽ p)", logic=file)


def test_each_own_sign_of_a_bundled_logic_is_refused_elsewhere_with_a_logic_that_has_it():
    own = {
        sign for name in ("L3", "K") for each in find_logic(name).language.own for sign in (each.sign, *each.spellings)
    }
    assert own == FOREIGN_SIGNS.keys()
    for sign in own:
        with pytest.raises(ncdp.ParseError, match="--logic") as refusal:
            ncdp.prove(text := f"p {sign} q" if "otimes" in sign or sign == "⊗" else f"{sign} p -> q")
        assert ncdp.parse(text, logic=refusal.value.cause.split("--logic ")[1].split()[0]).atoms == ("p", "q")


def test_a_matrix_of_the_largest_size_is_decided(write):
    values = range(64)
    rows = ("  ".join(str(min(63, 63 - a + b)) for b in values) for a in values)
    file = write(f"matrix\nvalues {' '.join(map(str, values))}\ndesignated 63\ntable A -> B: {';'.join(rows)}")
    assert ncdp.prove("((p -> q) -> q) -> ((q -> p) -> p)", logic=file)
    assert not ncdp.prove("(p -> (p -> q)) -> (p -> q)", logic=file)
