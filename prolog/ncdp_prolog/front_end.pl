:- encoding(utf8).
:- module(front_end, [prove/1, prove/3, matrix/2, op(1130, xfy, <=>), op(1110, xfy, =>), op(500, fy, ~)]).

/** <module> From a formula to the first call of dp/1

What footnote 5 of Jens Otten, "On the Advantage of a Non-Clausal Davis-Putnam
Procedure", leaves to "a few lines of code": build the matrix, and apply the pure
rule once. It leads to the same calls of dp/1 as his distributed ncDP.

A formula is a Prolog atom, or is made with `~`, `,`, `;`, `=>` and `<=>`.

    ?- prove((p => p)).
    true.
*/

:- set_module(base(system)).
:- use_module(otten, [dp/1, reduce/4]).

:- meta_predicate prove(1, 4, +).

%!  prove(+Formula) is semidet.
%!  prove(:Dp, :Reduce, +Formula) is semidet.
%   Formula is valid, by the bundled dp/1 and reduce/4 or by another program's.

prove(Formula) :-
    prove(dp, reduce, Formula).

prove(Dp, Reduce, Formula) :-
    matrix(Formula, Matrix),
    literals(Matrix, Literals),
    without_pure(Literals, Literals, Reduce, Matrix, Start),
    call(Dp, Start).

%!  matrix(+Formula, -Matrix) is det.
%   Matrices and clauses are sets, so Matrix repeats no clause, and no clause an element.

matrix(Formula, Matrix) :-
    signed_matrix(Formula, positive, Matrix).

signed_matrix(~A, Sign, Matrix) :-
    !,
    opposite(Sign, Opposite),
    signed_matrix(A, Opposite, Matrix).
signed_matrix((A <=> B), Sign, Matrix) :-
    !,
    signed_matrix(((A => B), (B => A)), Sign, Matrix).
signed_matrix(Formula, Sign, Matrix) :-
    sides(Formula, Sign, Kind, A-SignOfA, B-SignOfB),
    !,
    signed_matrix(A, SignOfA, Left),
    signed_matrix(B, SignOfB, Right),
    combined(Kind, Left, Right, Matrix).
signed_matrix(Atom, Sign, [[Literal]]) :-
    (   Sign == positive -> Literal = Atom ; Literal = -Atom ).

opposite(positive, negative).
opposite(negative, positive).

sides((A , B),  positive, conjunctive, A-positive, B-positive).
sides((A , B),  negative, disjunctive, A-negative, B-negative).
sides((A ; B),  positive, disjunctive, A-positive, B-positive).
sides((A ; B),  negative, conjunctive, A-negative, B-negative).
sides((A => B), positive, disjunctive, A-negative, B-positive).
sides((A => B), negative, conjunctive, A-positive, B-negative).

combined(disjunctive, Left, Right, Matrix) :-
    joined(Left, Right, Matrix).
combined(conjunctive, Left, Right, [Clause]) :-
    as_elements(Left, LeftElements),
    as_elements(Right, RightElements),
    joined(LeftElements, RightElements, Clause).

as_elements(Matrix, Elements) :-
    (   Matrix = [Clause] -> Elements = Clause ; Elements = [Matrix] ).

% The elements of the first set that are not in the second, and then the second.
joined([], Second, Second).
joined([Element|Elements], Second, Set) :-
    (   is_in(Second, Element) -> Set = Rest ; Set = [Element|Rest] ),
    joined(Elements, Second, Rest).

% memberchk/2 would do, but it counts as one inference however long the list is.
is_in([First|Others], Element) :-
    (   First == Element -> true ; is_in(Others, Element) ).

% In the order of their last occurrences.
literals(Term, Literals) :-
    (   Term == []
    ->  Literals = []
    ;   Term = [Head|Tail]
    ->  literals(Head, InHead),
        literals(Tail, InTail),
        joined(InHead, InTail, Literals)
    ;   Literals = [Term]
    ).

% Literals that become pure on the way stay.
without_pure([], _, _, Matrix, Matrix).
without_pure([Literal|Literals], All, Reduce, Matrix0, Matrix) :-
    (   Literal = -Atom -> Opposite = Atom ; Opposite = -Literal ),
    (   is_in(All, Opposite) -> Matrix1 = Matrix0 ; call(Reduce, Matrix0, Opposite, Literal, Matrix1) ),
    without_pure(Literals, All, Reduce, Matrix1, Matrix).
