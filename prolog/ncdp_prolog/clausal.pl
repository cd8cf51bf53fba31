:- encoding(utf8).
:- module(clausal, [dp/1, reduce/4]).

/** <module> The clausal Davis-Putnam procedure

After Figures 1 and 2 of Jens Otten, "On the Advantage of a Non-Clausal
Davis-Putnam Procedure".

A matrix is a list of clauses, read as their disjunction. A clause is a list
of literals, read as their conjunction. A literal is `p` or `-p`.
*/

:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/2, delete/3]).
:- use_module(library(ordsets), [ord_subtract/3]).

%!  dp(+Matrix) is semidet.
%   Matrix is valid. The figure goes straight from the pure rule to splitting;
%   here it starts again, since no clause may be left.

dp(Matrix) :-                                   % empty clause
    memberchk([], Matrix),
    !.
dp(Matrix) :-                                   % unit
    memberchk([Unit], Matrix),
    !,
    falsified(Unit, Matrix, Reduced),
    dp(Reduced).
dp(Matrix) :-                                   % pure
    pure_literals(Matrix, Pure),
    Pure \== [],
    !,
    foldl(falsified, Pure, Matrix, Reduced),
    dp(Reduced).
dp(Matrix) :-                                   % splitting
    Matrix = [[Literal|_]|_],
    complement(Literal, Opposite),
    falsified(Opposite, Matrix, WhenTrue),
    dp(WhenTrue),
    falsified(Literal, Matrix, WhenFalse),
    dp(WhenFalse).

falsified(Literal, Matrix, Reduced) :-
    complement(Literal, Opposite),
    reduce(Matrix, Opposite, Literal, Reduced).

complement(Literal, Opposite) :-
    (   Literal = -Atom -> Opposite = Atom ; Opposite = -Literal ).

pure_literals(Matrix, Pure) :-
    append(Matrix, Occurrences),
    sort(Occurrences, Literals),
    maplist(complement, Literals, Unsorted),
    sort(Unsorted, Complements),
    ord_subtract(Literals, Complements, Pure).

%!  reduce(+Matrix, +True, +False, -Reduced) is det.
%   Reduced is Matrix once the literal True holds and its complement False does not.

reduce([], _, _, []).
reduce([Clause|Clauses], True, False, Reduced) :-
    (   memberchk(False, Clause)                % clause elimination
    ->  Reduced = Rest
    ;   memberchk(True, Clause)                 % literal deletion
    ->  delete(Clause, True, Shorter),
        Reduced = [Shorter|Rest]
    ;   Reduced = [Clause|Rest]
    ),
    reduce(Clauses, True, False, Rest).
