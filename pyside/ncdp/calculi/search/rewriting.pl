% ---- The search ----

%!  search(+Manner, +Formula) is semidet.
%   Formula can be rewritten to true: in the manner `thorough` by any steps, and else by those of normal_form/2.

search(thorough, Formula) :-
    !,
    tidied(Formula, Start),
    empty_nb_set(Seen),
    reaches_true([Start-[]|Back]-Back, Seen, Steps),
    reverse(Steps, InOrder),
    forall(member(step(Name, Before, After), InOrder), note(rewrote(Name, Before, After, []))).
search(_, Formula) :-
    normal_form(Formula, Normal),
    Normal == true.

%   Breadth first, since some steps may go on for ever.

reaches_true(Front-Back, Seen, Steps) :-
    nonvar(Front),
    Front = [Formula-Earlier|Later],
    (   Formula == true
    ->  Steps = Earlier
    ;   findall(Next-[step(Name, Formula, Next)|Earlier],
                ( anywhere(Name, Formula, Rewritten), tidied(Rewritten, Next), add_nb_set(Next, Seen, true) ),
                Back, End),
        reaches_true(Later-End, Seen, Steps)
    ).

anywhere(Name, Formula, Result) :-
    rule(Name, Formula, Result).
anywhere(Name, Formula, Result) :-
    taken_apart(Formula, Connective, Operands),
    select(Operand, Operands, Rewritten, Changed),
    anywhere(Name, Operand, Rewritten),
    put_together(Connective, Changed, Result).

tidied(Formula, Tidy) :-
    taken_apart(Formula, Connective, Operands),
    maplist(tidied, Operands, Parts),
    put_together(Connective, Parts, Tidy).

%!  normal_form(+Formula, -Normal) is det.
%   Operands are rewritten first, from left to right. At each place, the first rule that fits is taken.
%   Throws loop(Formula) if a place comes back to a formula that it had.

normal_form(Formula, Normal) :-
    normal(Formula, [], [], [], Normal).

%   Known are parts that are normal already. Earlier has what stood at this place, and Around what surrounds it.

normal(Formula, Known, _, _, Normal) :-
    memberchk(Formula, Known),
    !,
    Normal = Formula.
normal(Formula, Known, Earlier, Around, Normal) :-
    taken_apart(Formula, Connective, Operands),
    all_normal(Operands, Known, Connective, [], Around, Parts),
    put_together(Connective, Parts, Before),
    (   rule(Name, Before, After)
    ->  (   may_loop, memberchk(Before, Earlier) -> throw(loop(Before)) ; true ),
        note(rewrote(Name, Before, After, Around)),
        pattern_depth(Depth),
        below(Depth, [Before], Inner),
        normal(After, Inner, [Before|Earlier], Around, Normal)
    ;   Normal = Before
    ).

all_normal([], _, _, Done, _, Parts) :-
    reverse(Done, Parts).
all_normal([Operand|Operands], Known, Connective, Done, Around, Parts) :-
    normal(Operand, Known, [], [among(Connective, Done, Operands)|Around], Part),
    all_normal(Operands, Known, Connective, [Part|Done], Around, Parts).

below(0, _, []) :- !.
below(Depth, Formulas, Parts) :-
    maplist(taken_apart, Formulas, _, Lists),
    append(Lists, Operands),
    Less is Depth - 1,
    below(Less, Operands, Deeper),
    append(Operands, Deeper, Parts).
