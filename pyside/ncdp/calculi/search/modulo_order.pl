% ---- Conjunctions and disjunctions, up to order and grouping ----
%
% Their operands are kept sorted, so formulas that are alike are equal.

taken_apart(Formula, Connective, Operands) :-
    functor(Formula, Connective, _),
    (   is_junction(Connective) -> parts(Connective, Formula, Operands) ; Formula =.. [_|Operands] ).

put_together(Connective, Operands, Formula) :-
    (   is_junction(Connective)
    ->  foldl(with_parts(Connective), Operands, [], Parts),
        msort(Parts, Sorted),
        joined(Connective, Sorted, Formula)
    ;   Built =.. [Connective|Operands],
        simple(Built, Formula)
    ).

is_junction(',').
is_junction(;).

operands(Connective, Formula, Operands) :-
    functor(Formula, Connective, 2),
    parts(Connective, Formula, Operands).

parts(Connective, Formula, Parts) :-
    with_parts(Connective, Formula, [], Parts).

with_parts(Connective, Formula, Others, Parts) :-
    (   Formula =.. [Connective, A, B]
    ->  with_parts(Connective, A, Later, Parts),
        with_parts(Connective, B, Others, Later)
    ;   Parts = [Formula|Others]
    ).

joined(Connective, [A|Others], Formula) :-
    (   Others == []
    ->  Formula = A
    ;   joined(Connective, Others, B),
        Built =.. [Connective, A, B],
        simple(Built, Formula)
    ).

removed([], Rest, Rest).
removed([A|As], Formulas, Rest) :-
    selectchk(A, Formulas, Fewer),
    removed(As, Fewer, Rest).

%   Of more than 8 operands, a capital takes one, all but one, or all.

group(Formulas, [A], Rest) :-
    select(A, Formulas, Rest).
group(Formulas, Some, Rest) :-
    length(Formulas, Count),
    (   Count =< 8
    ->  divided(Formulas, Some, Rest), Some = [_,_|_]
    ;   Rest = [A], select(A, Formulas, Some)
    ;   Rest = [], Some = Formulas
    ).

divided([], [], []).
divided([A|As], Some0, Others0) :-
    (   Some0 = [A|Some], Others0 = Others ; Some0 = Some, Others0 = [A|Others] ),
    divided(As, Some, Others).
