% ---- Formulas ----

%!  prepared(+Formula, -Prepared) is det.
%   With the definitions applied, as the rules get it.

prepared(Formula, Prepared) :-
    must_be(ground, Formula),
    Formula =.. [Connective|Operands],
    length(Operands, Arity),
    (   ( letter(Formula) ; connective(Connective, Arity, _) ) -> true ; type_error(formula, Formula) ),
    maplist(prepared, Operands, Parts),
    Built =.. [Connective|Parts],
    (   definition(Built, Defined) -> simplified(Defined, Prepared) ; simple(Built, Prepared) ).

letter(P) :-
    atom(P), \+ connective(P, 0, _).

will_be_letter(P) :-
    freeze(P, letter(P)).

new_letter(Left, Right, P) :-
    between(1, inf, Number),
    atom_concat('new ', Number, P),
    absent(P, Left-Right),
    !.

subformula(Left, Right, A) :-
    (   member(Formula, Left) ; member(Formula, Right) ),
    sub_term(A, Formula).

absent(P, Formula) :-
    \+ sub_term(P, Formula).

absent_from_all(P, Formulas) :-
    maplist(absent(P), Formulas).

simple(Formula, Simple) :-
    (   simplification(Formula, Result) -> Simple = Result ; Simple = Formula ).

simplified(Formula, Simple) :-
    (   simplification(_, _) -> substituted([], [], Formula, Simple) ; Simple = Formula ).

substituted(Old, New, Formula, Result) :-
    (   Formula == Old
    ->  simplified(New, Result)
    ;   Formula =.. [Connective|Operands],
        substituted_all(Old, New, Operands, Parts),
        Built =.. [Connective|Parts],
        simple(Built, Result)
    ).

substituted_all(Old, New, Formulas, Results) :-
    maplist(substituted(Old, New), Formulas, Results).
