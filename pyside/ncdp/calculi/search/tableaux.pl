% ---- The search ----

%!  search(+Manner, +Branch) is semidet.
%   A branch is its T formulas ==> its F formulas. The first rule that adds something to each of its branches is taken.
%   Formulas stay on their branch, so that is never a mistake, and the manner makes no difference.
%
%   Only a jump(Additions) loses something: it keeps just the T formulas. So jumps wait until nothing else fits, and
%   are then tried in turn. One is no use if an earlier branch at which that happened had all that it leads to.

search(_, Branch) :-
    closed(Branch, [], 0).

closed(Branch, Earlier, Depth) :-
    rule(Name, Branch, Used, Additions),
    all_new(Additions, Branch),
    !,
    applied(Name, Branch, Used, Additions, Earlier, Depth).
closed(Branch, Earlier, Depth) :-
    has_jumps(Name),
    rule(Name, Branch, Used, Additions),
    \+ ( member(Added, Additions), extended(Added, Branch, Next), member(Old, [Branch|Earlier]), is_within(Next, Old) ),
    applied(Name, Branch, Used, Additions, [Branch|Earlier], Depth),
    !.
closed(Branch, _, Depth) :-
    note(failed(Branch, Depth)),
    fail.

applied(Name, Branch, Used, Additions, Earlier, Depth) :-
    note(tried(Name, Branch, Used, Additions, Depth)),
    Deeper is Depth + 1,
    all_closed(Additions, Branch, Earlier, Deeper),
    note(proved(Name, Branch, Used, Additions, Depth)).

all_new([], _).
all_new([NewTs ==> NewFs|Additions], Branch) :-
    \+ is_within(NewTs ==> NewFs, Branch),
    all_new(Additions, Branch).

is_within(SomeTs ==> SomeFs, Ts ==> Fs) :-
    subset(SomeTs, Ts),
    subset(SomeFs, Fs).

all_closed([], _, _, _).
all_closed([Added|Additions], Branch, Earlier, Depth) :-
    extended(Added, Branch, Next),
    closed(Next, Earlier, Depth),
    all_closed(Additions, Branch, Earlier, Depth).

extended(NewTs ==> NewFs, Ts ==> Fs, MoreTs ==> MoreFs) :-
    union(NewTs, Ts, MoreTs),
    union(NewFs, Fs, MoreFs).
extended(jump(Added), Ts ==> _, Next) :-
    extended(Added, Ts ==> [], Next).
