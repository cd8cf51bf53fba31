:- encoding(utf8).
:- module(otten, [dp/1, reduce/4, selLit/3]).

/** <module> The non-clausal Davis-Putnam procedure

After Figures 5 and 6 and the Prolog listing in section 4 of Jens Otten, "On the
Advantage of a Non-Clausal Davis-Putnam Procedure". The listing decides what the
figures leave open, and this program makes the same calls of dp/1. Its text is
another, and so are its counts of inferences.

A matrix is a list of clauses, read as their disjunction. A clause is a list
of literals and matrices, read as their conjunction. A literal is `p` or `-p`.
In both kinds of list `[]` is the neutral value and `[[]]` the absorbing one:
false and true for a matrix, true and false for a clause. Only the outermost
matrix may be empty or hold an empty clause.

    ?- dp([[p,q],[-p],[-q]]).
    true.
*/

:- set_module(base(system)).

%!  dp(+Matrix) is semidet.
%   Matrix is valid. The first rule that fits decides; if none does, Matrix is empty.

dp(Matrix) :-                                   % empty clause
    has_empty_clause(Matrix),
    !.
dp(Matrix) :-                                   % unit
    first_unit(Matrix, Unit),
    !,
    complement(Unit, Opposite),
    valid_when(Matrix, Opposite, Unit).
dp([[First,Second|Others]|Clauses]) :-          % beta splitting
    First = [_|_],
    Second = [_|_],
    !,
    dp([[First]|Clauses]),
    dp([[Second]|Clauses]),
    dp([Others|Clauses]).
dp(Matrix) :-                                   % splitting
    Matrix \== [],
    selLit(Matrix, Literal, Opposite),
    valid_when(Matrix, Literal, Opposite),
    valid_when(Matrix, Opposite, Literal).

valid_when(Matrix, True, False) :-
    reduce(Matrix, True, False, Reduced),
    dp(Reduced).

% These two walk the list themselves, because its tail may be a literal: see attach/3.
has_empty_clause([Clause|Clauses]) :-
    (   Clause == [] -> true ; has_empty_clause(Clauses) ).

first_unit([Clause|Clauses], Unit) :-
    (   Clause = [Only], Only \= [_|_] -> Unit = Only ; first_unit(Clauses, Unit) ).

complement(Literal, Opposite) :-
    (   Literal = -Atom -> Opposite = Atom ; Opposite = -Literal ).

%!  reduce(+Term, +True, +False, -Reduced) is det.
%   Reduced is the matrix, clause or literal Term once the literal True holds and
%   its complement False does not. This is both MREDUCE and CREDUCE.

reduce([Element|Elements], True, False, Reduced) :-
    !,
    reduce(Element, True, False, Head),
    (   Head == []                              % matrix or clause elimination
    ->  Reduced = [[]]
    ;   Head == [[]]                            % simplify
    ->  reduce(Elements, True, False, Reduced)
    ;   reduce(Elements, True, False, Tail),
        attach(Tail, Head, Reduced)
    ).
reduce(Leaf, True, False, Reduced) :-
    (   Leaf == True  -> Reduced = [[]]         % assign true
    ;   Leaf == False -> Reduced = []           % assign false
    ;   Reduced = Leaf
    ).

% A last element that holds just one thing is unwrapped into the tail. That can be a
% literal, as in [[a,b]|d]: sound, and it decides the search, since it is no unit clause.
attach([], Head, List) :-
    !,
    (   Head = [Only] -> List = Only ; List = [Head] ).
attach(Tail, Head, List) :-
    (   Tail == [[]] -> List = Tail ; List = [Head|Tail] ).

%!  selLit(+Matrix, -Literal, -Opposite) is det.
%   Literal is the leftmost literal of Matrix, and Opposite its complement.

selLit(Term, Literal, Opposite) :-
    (   Term = [Leftmost|_]
    ->  selLit(Leftmost, Literal, Opposite)
    ;   Literal = Term,
        complement(Literal, Opposite)
    ).
