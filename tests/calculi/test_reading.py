import random

import pytest

import ncdp
from ncdp.calculi.heading import CALCULI
from ncdp.calculi.reading import load_calculus, source_of
from ncdp.calculi.writing import TYPED
from support import run

SEQUENTS, TABLEAU, REWRITING = "sequents classical\n", "tableau classical\n", "rewriting classical\n"
OR_L = "Γ, A | B |- C  ~>  Γ, A |- C ;  Γ, B |- C"


def written(text):
    calculus = load_calculus(text)
    return {rule.name: TYPED.rule(calculus.kind, rule) for rule in calculus.rules}


@pytest.mark.parametrize(
    "text",
    [
        "or: Γ, A | B |- C ~> Γ, A |- C ; Γ, B |- C  # a remark ~> ;",
        "or: Gamma, A \\/ B |- C ~> Gamma, A |- C; Gamma, B |- C",
        r"or: $\Gamma, A \lor B \vdash C$ \leadsto \Gamma, A \vdash C ; \Gamma, B \vdash C",
        "or: Γ, A ∨ B ⇒ C ⇝ Γ, A ⇒ C ; Γ, B ⇒ C",
        "or:\tΓ,(A;B)|-C~>Γ,A|-C;Γ,B|-C",
        "or: Γ, A v B ⊢ C\n  ~> Γ, A ⊢ C\n  ;  Γ, B ⊢ C",
        "or: Γ, A or B |- C ~>\n Γ, A |- C ;\n Γ, B |- C",
        "or:  Γ, A |- C ;  Γ, B |- C\n     ----------\n     Γ, A | B |- C",
        "or:\nΓ, A |- C ;  Γ, B |- C\n----------\nΓ, A | B |- C",
        "Γ, A |- C ;\nΓ, B |- C   % above\n────────── (or)\nΓ, A | B |- C",
    ],
)
def test_ways_to_write_one_rule(text):
    whole = f"{SEQUENTS}\nid: Γ, p |- p\n\n{text}\nlast: Γ, false |- C\n"
    assert written(whole) == {"id": "Γ, p |- p", "or": OR_L, "last": "Γ, false |- C"}


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        (f"{SEQUENTS}contexts G, D\nr: G |- D ~> G |- D, A ; A, G |- D", "G |- D  ~>  G |- D, A ;  A, G |- D"),
        (f"{SEQUENTS}r: Γ', Γ_2 |- A ~> ∅ |- A", "Γ', Γ_2 |- A  ~>  |- A"),
        (f"{SEQUENTS}r: |- p, Δ ~> |- Δ where p ∉ Δ", "|- p, Δ  ~>  |- Δ  where p not in Δ"),
        (f"{SEQUENTS}r: A |- B ~> |- ~(A & B)[A := true][p := B]", "A |- B  ~>  |- ~(A & B)[A := true][p := B]"),
        (f"{SEQUENTS}define ~A = A -> false\nr: ~A |- ~> |- A", "A -> false |-  ~>  |- A"),
        (f"{SEQUENTS}r: -----\n   p |- p", "p |- p"),
        (f"{TABLEAU}r: T(A & B), F: A ~> closed", "T A & B, F A  ~>  closed"),
        (f"{TABLEAU}r: T A | B\n   -------\n   T A ; T B", "T A | B  ~>  T A ;  T B"),
        (f"{TABLEAU}r: F T ~> T ~T", "F T  ~>  T ~T"),
        (f"{REWRITING}r: A & B & C ~> (A & B) & C", "A & B & C  ~>  (A & B) & C"),
        (f"{REWRITING}r: A <~> B ~> -(A <-> B)", "A xor B  ~>  ~(A <-> B)"),
    ],
)
def test_the_language(text, rule):
    assert written(text)["r"] == rule


@pytest.mark.parametrize("name", CALCULI)
def test_a_bundled_calculus_reads_back_and_however_it_is_saved(name, tmp_path):
    calculus, text = load_calculus(name), source_of(name).text
    assert (calculus.logic.name, calculus.warnings) == ("intuitionistic" if name == "g4ip" else "classical", ())
    again = "".join(f"\n{name}: {rule}" for name, rule in written(name).items())
    assert written(f"{calculus.kind} {calculus.logic}{again}") == written(name)
    for encoding, ending in (("utf-8-sig", "\r\n"), ("utf-16", "\r"), ("utf-8", "  \n")):
        (tmp_path / "saved").write_bytes(f"% a title\n\n{text}".replace("\n", ending).encode(encoding))
        assert written(str(tmp_path / "saved")) == written(name)


@pytest.mark.parametrize(
    ("text", "line", "column", "cause"),
    [
        ("tableau\nid: T p, F p ~> closed", 1, 8, "the name or the file of a logic"),
        ("sequents modal\nid: p |- p", 1, 10, "there is no logic 'modal'"),
        (SEQUENTS, 1, 1, "no rule yet"),
        (f"{SEQUENTS}id: Γ, p", 2, 5, "expected a sequent"),
        (f"{SEQUENTS}id: Γ, (p |- p", 2, 8, "never closed"),
        (f"{SEQUENTS}id: Γ, p & |- p", 2, 12, "expected a formula"),
        (f"{SEQUENTS}id: Γ, p @ q |- p", 2, 10, "@"),
        (f"{SEQUENTS}r: Γ |- A ~> Γ |- A   Γ |- A", 2, 25, "put ';' between"),
        (f"{SEQUENTS}r: Γ |- A ~> Δ |- A", 2, 14, "Δ does not occur in the conclusion"),
        (f"{SEQUENTS}r: Γ, Γ |- A", 2, 4, "occurs twice"),
        (f"{SEQUENTS}r: Γ & A |- A", 2, 4, "must stand alone"),
        (f"{SEQUENTS}r: |- A[p := true]", 2, 7, "belongs in a premise"),
        (f"{SEQUENTS}r: |- A ~> |- [p := true]", 2, 15, "a substitution has the form"),
        (f"{SEQUENTS}r: |- A ~> |- A ;", 2, 18, "a branch is missing"),
        (f"{SEQUENTS}r: |- A ~> |- A ~> |- A", 2, 17, "one '~>'"),
        (f"{SEQUENTS}r: |- A ; |- B ~> |- A & B", 2, 9, "what a rule matches has none"),
        (f"{SEQUENTS}r: |- A where A is atomic", 2, 14, "a side condition has the form"),
        (f"{SEQUENTS}r: Γ |- A where A not in Γ", 2, 17, "write a small letter"),
        (f"{SEQUENTS}r: Γ |- A where q not in Γ", 2, 17, "only in the side condition"),
        (f"{SEQUENTS}r: |- A\n   -----", 3, 9, "below the line"),
        (f"{SEQUENTS}r: p |- p\nr: q |- q", 3, 1, "a rule 'r' already"),
        (f"{SEQUENTS}modulo order\nr: p |- p", 2, 1, "for a rewrite system"),
        (f"{SEQUENTS}use trvld\nr: p |- p", 2, 1, "for TR-VLD's rules"),
        (f"{SEQUENTS}define ~~A = A\nr: p |- p", 2, 8, "one connective"),
        (f"{SEQUENTS}define ~A = B\nr: p |- p", 2, 13, "only the capitals of its left"),
        (f"{SEQUENTS}define ~A = ~~~A\nr: p |- p", 2, 8, "rests on itself"),
        (f"{SEQUENTS}r: |- {'~' * 500}A", 2, 3, "400 signs"),
        (f"{TABLEAU}r: A & B ~> T A", 2, 4, "the sign T or F"),
        (f"{TABLEAU}r: T A, F A", 2, 1, "closed"),
        (f"{TABLEAU}r: T Γ ~> closed", 2, 6, "is a context"),
        (f"{REWRITING}r: A | B ~> A ; B", 2, 15, "a rewrite rule has none"),
    ],
)
def test_a_fault_has_its_place_and_cause(text, line, column, cause):
    with pytest.raises(ncdp.ParseError) as caught:
        load_calculus(text)
    assert (caught.value.line, caught.value.column) == (line, column) and cause in caught.value.cause


def test_a_forgotten_first_line_is_named(tmp_path):
    (tmp_path / "mine.rules").write_text("id: Γ, p |- p\n")
    assert "mine.rules:1:1: a calculus begins with" in run("rules", "check", "--rules", tmp_path / "mine.rules").stderr


def test_damage_gives_a_calculus_or_an_error():
    rng, outcomes = random.Random(1), set()
    for _ in range(200):
        text = list(source_of(rng.choice(list(CALCULI))).text)
        for _ in range(rng.randint(1, 3)):
            place = rng.randrange(20, len(text))
            text[place : place + rng.choice((0, 1, 4))] = rng.choice(
                ["", *"[]();,:\n~Γ", ":=", "\n---\n", " where ", "T"]
            )
        try:
            outcomes.add(bool(load_calculus("".join(text)).rules))
        except ncdp.InputError:
            outcomes.add(False)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (f"{SEQUENTS}r: Γ, p |- p", "no rule puts a formula on the left"),
        (f"{SEQUENTS}r: |- p, ~p, Δ\ns: |- A | B ~> |- A", "no rule puts a second formula"),
        (f"{SEQUENTS}r: |- A & true ~> |- A[p := true]", "simplified away before"),
        (f"{SEQUENTS}r: |- Δ ~> |- p where p not in Δ", "side condition says"),
        (f"{SEQUENTS}r: |- A | B, Δ ~> |- A, B, Δ\ns: |- A | p, Δ ~> |- A, Δ", "'r' always comes first"),
        (f"{TABLEAU}r: F A | B ~> F A ; F A | B", "adds nothing"),
        (f"{REWRITING}r: A -> B ~> ~A | B\ns: ~(A -> B) ~> A & ~B", "'r' always comes first"),
    ],
)
def test_warnings(text, warning):
    with pytest.warns(ncdp.InputWarning) as caught:
        ncdp.check_rules(text)
    assert any(warning in str(each.message) for each in caught)
