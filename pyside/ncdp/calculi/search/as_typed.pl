taken_apart(Formula, Connective, Operands) :-
    Formula =.. [Connective|Operands].

put_together(Connective, Operands, Formula) :-
    Built =.. [Connective|Operands],
    simple(Built, Formula).
