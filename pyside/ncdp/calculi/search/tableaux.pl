% ---- The search ----

%!  search(+Manner, +Formula) is semidet.
%   A branch is its T formulas ==> its F formulas. The first rule that adds something to each of its branches is taken.
%   Formulas stay on their branch, so that is never a mistake, and the manner makes no difference.

search(_, Formula) :-
    closed([] ==> [Formula], 0).

closed(Branch, Depth) :-
    rule(Name, Branch, Used, Additions),
    all_new(Additions, Branch),
    !,
    note(tried(Name, Branch, Used, Additions, Depth)),
    Deeper is Depth + 1,
    all_closed(Additions, Branch, Deeper),
    note(proved(Name, Branch, Used, Additions, Depth)).
closed(Branch, Depth) :-
    note(failed(Branch, Depth)),
    fail.

all_new([], _).
all_new([NewTs ==> NewFs|Additions], Ts ==> Fs) :-
    \+ ( subset(NewTs, Ts), subset(NewFs, Fs) ),
    all_new(Additions, Ts ==> Fs).

all_closed([], _, _).
all_closed([NewTs ==> NewFs|Additions], Ts ==> Fs, Depth) :-
    union(NewTs, Ts, MoreTs),
    union(NewFs, Fs, MoreFs),
    closed(MoreTs ==> MoreFs, Depth),
    all_closed(Additions, Ts ==> Fs, Depth).
