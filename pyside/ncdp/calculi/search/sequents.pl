% ---- The search ----

%!  search(+Manner, +Sequent) is semidet.
%   Rules are tried in the order written. In the manner `thorough`, every choice stays open. In the others, the search
%   does not return once only invertible premises are left, and `quick` also drops repeated formulas where that is a
%   weakening which the calculus admits. If the rules are sound, `thorough` spares the sequents that are not valid.

search(shortest, Sequent) :-
    !,
    shortest(Sequent).
search(Manner, Sequent) :-
    new_memory(Memory),
    remembered(Sequent, search(Manner, Memory, []), 0).

derived(Sequent, Earlier, Depth) :-
    \+ ( Earlier = search(thorough, _, _), is_sound, is_falsifiable(Sequent) ),
    invertible(Name, Marks),
    (   is_mixed(Name) -> instance(Name, Marks, Sequent, Premises) ; rule(Name, Sequent, Premises) ),
    not_repeated(Name, Marks, Sequent, Premises, Earlier, Search),
    note(tried(Name, Sequent, [] ==> [], Premises, Depth)),
    Deeper is Depth + 1,
    doubtful_and_final(Search, Marks, Premises, Doubtful, Final),
    all_remembered(Doubtful, Search, Deeper),
    !,
    (   Doubtful == [], Final = [Only], \+ may_loop
    ->  derived(Only, Search, Deeper)
    ;   all_remembered(Final, Search, Deeper)
    ),
    note(proved(Name, Sequent, [] ==> [], Premises, Depth)).
derived(Sequent, _, Depth) :-
    note(failed(Sequent, Depth)),
    fail.

all_remembered([], _, _).
all_remembered([Sequent|Sequents], Search, Depth) :-
    remembered(Sequent, Search, Depth),
    all_remembered(Sequents, Search, Depth).

doubtful_and_final(search(thorough, _, _), _, Premises, Premises, []) :- !.
doubtful_and_final(_, Marks, Premises, Doubtful, Final) :-
    by_marks(Marks, Premises, Doubtful, Final).

by_marks([], [], [], []).
by_marks([Mark|Marks], [Premise|Premises], Doubtful, Final) :-
    (   Mark == yes
    ->  Final = [Premise|Later], by_marks(Marks, Premises, Doubtful, Later)
    ;   Doubtful = [Premise|Later], by_marks(Marks, Premises, Later, Final)
    ).

%   Where a rule has premises of both kinds, an instance goes first whose invertible premises close at once. That
%   directs the search to its goal.

instance(Name, Marks, Sequent, Premises) :-
    (   rule(Name, Sequent, Promising),
        by_marks(Marks, Promising, _, Final),
        forall(member(Premise, Final), closes(Premise, 1))
    ->  ( Premises = Promising ; rule(Name, Sequent, Premises), Premises \== Promising )
    ;   rule(Name, Sequent, Premises)
    ).

closes(Sequent, _) :-
    invertible(Name, []),
    rule(Name, Sequent, []),
    !.
closes(Sequent, Steps) :-
    succ(Fewer, Steps),
    invertible(Name, [yes]),
    rule(Name, Sequent, [Premise]),
    !,
    closes(Premise, Fewer).

%   As select/3, but much faster where nothing fits.

pick(Formula, Formulas, Rest) :-
    \+ \+ memberchk(Formula, Formulas),
    select(Formula, Formulas, Rest).

split([], [], []).
split([Formula|Formulas], Some0, Others0) :-
    (   Some0 = [Formula|Some], Others0 = Others ; Some0 = Some, Others0 = [Formula|Others] ),
    split(Formulas, Some, Others).

%   The same sequent in a fixed order; and in its own order, with no more formulas than that one.

sorted(Manner, Left ==> Right, SortedLeft ==> SortedRight) :-
    (   Manner == quick, admits_weakening(left) -> sort(Left, SortedLeft) ; msort(Left, SortedLeft) ),
    (   Manner == quick, admits_weakening(right) -> sort(Right, SortedRight) ; msort(Right, SortedRight) ).

as_short(Left ==> Right, SortedLeft ==> SortedRight, KeptLeft ==> KeptRight) :-
    as_short_side(Left, SortedLeft, KeptLeft),
    as_short_side(Right, SortedRight, KeptRight).

as_short_side(Formulas, Sorted, Kept) :-
    length(Formulas, Count),
    length(Sorted, Fewer),
    Repeats is Count - Fewer,
    without_repeats(Repeats, Formulas, Kept).

without_repeats(0, Formulas, Formulas) :- !.
without_repeats(Repeats, [Formula|Formulas], Kept) :-
    (   memberchk(Formula, Formulas)
    ->  Fewer is Repeats - 1, without_repeats(Fewer, Formulas, Kept)
    ;   Kept = [Formula|Later], without_repeats(Repeats, Formulas, Later)
    ).

%   A hash table that backtracking does not undo, and one more value. Unlike assert/1, it keeps subformulas shared.

new_memory(memory(Buckets, 0)) :-
    functor(Buckets, buckets, 16384).

stored(memory(Buckets, _), Hash, Key, Entry) :-
    Place is Hash mod 16384 + 1,
    arg(Place, Buckets, Bucket),
    nonvar(Bucket),
    Entry = entry(Hash, Key, _),
    memberchk(Entry, Bucket).

store(memory(Buckets, _), Entry) :-
    arg(1, Entry, Hash),
    Place is Hash mod 16384 + 1,
    duplicate_term(Entry, Copy),
    push(Place, Buckets, Copy).

push(Place, Term, Item) :-
    arg(Place, Term, Stack),
    duplicate_term([_], Cell),
    nb_linkarg(1, Cell, Item),
    (   var(Stack) -> true ; nb_linkarg(2, Cell, Stack) ),
    nb_linkarg(Place, Term, Cell).
