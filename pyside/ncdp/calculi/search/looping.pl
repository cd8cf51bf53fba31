%   A branch that comes back to a sequent, up to repeated formulas, is given up. The state of a sequent is new, open (it
%   is on the current branch), met (a branch has come back to it), proved(Sorted) or failed.
%
%   A failure may rest on giving up at a sequent that is proved after all. Then those since that was opened no longer
%   count. So the memory has a stack of the states that are failed.

%   Some rules only add to their conclusion, as that for a box on the left does. Unless the search is thorough, it adds
%   the same formulas only once, until a rule comes that is not invertible. The search's last argument lists them.

not_repeated(Name, Marks, Sequent, Premises, search(Manner, Memory, Earlier), search(Manner, Memory, Added)) :-
    (   Manner \== thorough, only_adds(Name)
    ->  maplist(added_to(Sequent), Premises, New),
        \+ memberchk(New, Earlier),
        Added = [New|Earlier]
    ;   memberchk(no, Marks) -> Added = []
    ;   Added = Earlier
    ),
    \+ leads_back(Premises, search(Manner, Memory, Added)).

added_to(Left ==> Right, MoreLeft ==> MoreRight, NewLeft ==> NewRight) :-
    subtract(MoreLeft, Left, NewLeft),
    subtract(MoreRight, Right, NewRight).

leads_back(Premises, Search) :-
    member(Premise, Premises),
    state(Premise, Search, State),
    is_met(State).

is_met(State) :-
    ( State = state(open) ; State = state(met) ),
    !,
    nb_setarg(1, State, met).

remembered(Sequent, Search, Depth) :-
    Search = search(Manner, Memory, _),
    sorted(Manner, Sequent, Sorted),
    as_short(Sequent, Sorted, Kept),
    state(Kept, Search, State),
    (   State == state(proved(Sorted))
    ->  true
    ;   State == state(failed)
    ->  note(failed(Kept, Depth)),
        fail
    ;   nb_setarg(1, State, open),
        arg(2, Memory, Earlier),
        derived(Kept, Search, Depth)
    ->  (   State == state(met) -> forget_failures(Memory, Earlier) ; true ),
        nb_setarg(1, State, proved(Sorted))
    ;   nb_setarg(1, State, failed),
        push(2, Memory, State),
        fail
    ).

forget_failures(Memory, Earlier) :-
    arg(2, Memory, Stack),
    (   same_term(Stack, Earlier)
    ->  true
    ;   Stack = [State|Rest],
        nb_setarg(1, State, new),
        nb_linkarg(2, Memory, Rest),
        forget_failures(Memory, Earlier)
    ).

state(Left ==> Right, search(Manner, Memory, _), State) :-
    maplist(up_to_repeats(Manner), [Left, Right], Key),
    term_hash(Key, Hash),
    (   stored(Memory, Hash, Key, entry(_, _, State))
    ->  true
    ;   store(Memory, entry(Hash, Key, state(new))),
        stored(Memory, Hash, Key, entry(_, _, State))
    ).

%   The thorough search keeps at most two copies of a formula, which is enough to use a rule of contraction.

up_to_repeats(Manner, Formulas, Key) :-
    (   Manner == thorough -> msort(Formulas, Sorted), at_most_twice(Sorted, Key) ; sort(Formulas, Key) ).

at_most_twice([], []).
at_most_twice([A|As], Kept0) :-
    (   As = [A,A|_] -> note(dropped_copy), Kept0 = Kept ; Kept0 = [A|Kept] ),
    at_most_twice(As, Kept).
