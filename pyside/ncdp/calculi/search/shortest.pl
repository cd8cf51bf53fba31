% ---- The shortest derivation ----

%!  shortest(+Sequent) is semidet.
%   Derivations of one step are tried, then those of two, and so on. So one with the fewest steps is found, although the
%   rules may loop. A capital that only the premises have is a variable here, which unification fills in.
%   Without a derivation, this may not end.

shortest(Sequent) :-
    \+ ( is_sound, is_falsifiable(Sequent) ),
    new_memory(Memory),
    current_prolog_flag(occurs_check, Usual),
    setup_call_cleanup(
        ( has_unknowns -> set_prolog_flag(occurs_check, true) ; true ),
        once(( between(1, inf, Most), note(deepened(Most)), smallest(Sequent, Memory, Most, _, Tree) )),
        set_prolog_flag(occurs_check, Usual)),
    noted(0, Tree).

%   A sequent without variables needs only its smallest derivation. That is remembered, or else a bound on its size.

smallest(Sequent, Memory, 1, 1, Tree) :-
    !,
    once(by_a_rule(Sequent, Memory, 1, _, Tree)).
smallest(Sequent, Memory, Most, Steps, Tree) :-
    size_of(Sequent, Memory, State),
    (   State = state(found(Steps, Tree))
    ->  Steps =< Most
    ;   State = state(at_least(Least)),
        between(Least, Most, Steps),
        (   by_a_rule(Sequent, Memory, Steps, _, Tree)
        ->  filled_in(Sequent, Tree),
            nb_setarg(1, State, found(Steps, Tree))
        ;   More is Steps + 1,
            nb_setarg(1, State, at_least(More)),
            fail
        )
    ->  true
    ).

size_of(Sequent, Memory, State) :-
    sorted(literal, Sequent, Key),
    term_hash(Key, Hash),
    (   stored(Memory, Hash, Key, entry(_, _, State))
    ->  true
    ;   note(still_searching),
        (   is_sound, is_falsifiable(Sequent) -> Size = none ; Size = at_least(1) ),
        store(Memory, entry(Hash, Key, state(Size))),
        stored(Memory, Hash, Key, entry(_, _, State))
    ).

by_a_rule(Sequent, Memory, Most, Steps, step(Name, Sequent, Trees)) :-
    invertible(Name, Marks),
    length(Marks, Count),
    Count < Most,
    (   has_unknowns -> unifying_rule(Name, Sequent, Premises) ; rule(Name, Sequent, Premises) ),
    pairs_keys_values(Goals, Premises, Trees),
    Room is Most - 1,
    all_within(Goals, Memory, Room, Left),
    Steps is Most - Left.

all_within([], _, Room, Room).
all_within([First|Later], Memory, Room, Left) :-
    best_known([First|Later], Sequent-Tree, Others),
    length(Others, Count),
    Most is Room - Count,
    Most > 0,
    (   ground(Sequent)
    ->  smallest(Sequent, Memory, Most, Steps, Tree)
    ;   by_a_rule(Sequent, Memory, Most, Steps, Tree)
    ),
    Rest is Room - Steps,
    all_within(Others, Memory, Rest, Left).

%   A premise without variables goes first, and else the largest, such as the major premise of an elimination.

best_known([Goal], Goal, []) :- !.
best_known([One, Other|Later], Best, [Worse|Others]) :-
    (   is_better_known(Other, One) -> Better-Worse = Other-One ; Better-Worse = One-Other ),
    best_known([Better|Later], Best, Others).

is_better_known(One-_, Other-_) :-
    \+ ground(Other),
    (   ground(One) -> true ; term_size(One, Size), term_size(Other, Less), Size > Less ).

%   Any formula will do for a variable that is left.

filled_in(Left ==> Right, Tree) :-
    term_variables(Tree, Variables),
    (   Variables == []
    ->  true
    ;   once(( subformula(Left, Right, P), letter(P) ; new_letter(Left, Right, P) )),
        maplist(=(P), Variables)
    ).

noted(Depth, step(Name, Sequent, Trees)) :-
    maplist(arg(2), Trees, Premises),
    note(tried(Name, Sequent, [] ==> [], Premises, Depth)),
    Deeper is Depth + 1,
    maplist(noted(Deeper), Trees),
    note(proved(Name, Sequent, [] ==> [], Premises, Depth)).
