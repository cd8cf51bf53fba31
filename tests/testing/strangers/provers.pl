% Provers as someone else might write them, for four logics. They have their own operators, and take premises.

:- op(700, xfx, gives), op(600, xfy, imp), op(500, xfy, &), op(200, fy, box).

classical(Premises gives Goal) :- by_table([0,2], Premises, Goal).
l3(Premises gives Goal) :- by_table([0,1,2], Premises, Goal).

by_table(Values, Premises, Goal) :-
    setof(P, sub_term(p(P), Premises-Goal), Atoms),
    forall(( maplist(row(Values), Atoms, Model), forall(member(A, Premises), value(A, Model, 2)) ), value(Goal, Model, 2)).

row(Values, P, P-V) :- member(V, Values).

value(p(P), M, V) :- memberchk(P-W, M), V = W.
value(-A, M, V) :- value(A, M, X), V is 2 - X.
value(A & B, M, V) :- value(A, M, X), value(B, M, Y), V is min(X, Y).
value(A imp B, M, V) :- value(A, M, X), value(B, M, Y), V is min(2, 2 - X + Y).

intuitionistic(Premises gives Goal) :- maplist(plain, [Goal|Premises], [C|G]), g4(G, C).

plain(p(P), p(P)).
plain(-A, X imp bot) :- plain(A, X).
plain(A & B, X & Y) :- plain(A, X), plain(B, Y).
plain(A imp B, X imp Y) :- plain(A, X), plain(B, Y).

g4(G, C) :- ( memberchk(C, G) ; memberchk(bot, G) ), !.
g4(G, A & B) :- !, g4(G, A), g4(G, B).
g4(G, A imp B) :- !, g4([A|G], B).
g4(G, C) :- select(A & B, G, R), !, g4([A,B|R], C).
g4(G, C) :- select(A imp B, G, R), memberchk(A, R), !, g4([B|R], C).
g4(G, C) :- select((A & B) imp D, G, R), !, g4([A imp B imp D|R], C).
g4(G, C) :- select((A imp B) imp D, G, R), g4([B imp D|R], A imp B), !, g4([D|R], C).

k(Premises gives Goal) :- g3(Premises, [Goal]).

g3(G, D) :- member(A, G), memberchk(A, D), !.
g3(G, D) :- select(-A, G, R), !, g3(R, [A|D]).
g3(G, D) :- select(-A, D, R), !, g3([A|G], R).
g3(G, D) :- select(A & B, G, R), !, g3([A,B|R], D).
g3(G, D) :- select(A imp B, D, R), !, g3([A|G], [B|R]).
g3(G, D) :- select(A & B, D, R), !, g3(G, [A|R]), g3(G, [B|R]).
g3(G, D) :- select(A imp B, G, R), !, g3(R, [A|D]), g3([B|R], D).
g3(G, D) :- findall(B, member(box B, G), R), member(box A, D), g3(R, [A]), !.
