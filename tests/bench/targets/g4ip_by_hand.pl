% G4ip as one writes it by hand: invertible rules first and with cuts, and no cache. It is the peer of the generated one.

:- op(1130, xfy, <=>), op(1110, xfy, =>), op(500, fy, ~).

prove(Formula) :- plain(Formula, Plain), g([], Plain), !.

plain(true, (false => false)) :- !.
plain(~A, (X => false)) :- !, plain(A, X).
plain((A <=> B), ((X => Y), (Y => X))) :- !, plain(A, X), plain(B, Y).
plain(A, X) :- A =.. [Connective|Operands], maplist(plain, Operands, Parts), X =.. [Connective|Parts].

g(G, C) :- memberchk(C, G), !.
g(G, _) :- memberchk(false, G), !.
g(G, C) :- select((A, B), G, R), !, g([A, B|R], C).
g(G, (A => B)) :- !, g([A|G], B).
g(G, C) :- select((P => B), G, R), atom(P), memberchk(P, R), !, g([B|R], C).
g(G, C) :- select(((A, B) => D), G, R), !, g([(A => (B => D))|R], C).
g(G, C) :- select(((A ; B) => D), G, R), !, g([(A => D), (B => D)|R], C).
g(G, (A, B)) :- !, g(G, A), g(G, B).
g(G, C) :- select((A ; B), G, R), !, g([A|R], C), g([B|R], C).
g(G, (A ; _)) :- g(G, A), !.
g(G, (_ ; B)) :- g(G, B), !.
g(G, C) :- select(((A => B) => D), G, R), g([(B => D)|R], (A => B)), !, g([D|R], C).
