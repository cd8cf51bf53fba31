:- encoding(utf8).
:- module(gates, [reduced/3, conjunct/3]).

/** <module> Matrices with shared nodes

A matrix is matrix(Size, Atoms, Gates, Root). Atoms and gates have even numbers below Size. A literal is such a
number, or the next odd one for its negation; 0 is false and 1 is true. So `L xor 1` is a literal's complement, and
`L /\ -2` its number. Gates is a list, operands first, of

    gate(Number, and(Literals))     sorted, two or more, none a constant or an unnegated conjunction
    gate(Number, iff(A, B))         A < B, both even

So a negated conjunction is a matrix in Otten's sense, and an unnegated one is a clause. Root is a literal, and it
depends on all of Atoms and Gates. A *table* is a term with one argument for each literal, unbound at first.
*/

:- set_module(base(system)).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [append/3, reverse/2]).
:- set_prolog_flag(optimise, true).

% Prolog compiles arg/3 in line only where its last argument is a new variable.
goal_expansion(put(Index, Table, Value), (arg(Index, Table, Place), Place = Value)).

%!  reduced(+Matrix, +Replacements, -Reduced-Pure) is det.
%   Replacements are pairs Literal-Literal. Pure are the literals whose complements alone occur in Reduced.

reduced(matrix(Size, Atoms, Gates, Root), Replacements, Result) :-
    functor(Images, table, Size),
    functor(Bodies, table, Size),
    maplist(replace(Images), Replacements),
    rebuild(Gates, Images, Bodies, [], Reversed),
    image(Root, Images, NewRoot),
    needed(matrix(Size, Atoms, Reversed, NewRoot), Result).

replace(Images, Literal-Image) :-
    Opposite is Literal xor 1,
    OppositeImage is Image xor 1,
    put(Literal, Images, Image),
    put(Opposite, Images, OppositeImage).

image(Literal, Images, Image) :-
    (   arg(Literal, Images, Known), nonvar(Known) -> Image = Known ; Image = Literal ).

rebuild([], _, _, Gates, Gates).
rebuild([Gate|Gates], Images, Bodies, Done0, Done) :-
    Gate = gate(Number, Body),
    arg(Number, Images, Image),
    (   nonvar(Image)                           % merged into an earlier gate
    ->  arg(Image, Images, Earlier),
        (   var(Earlier) -> true ; setarg(Number, Images, _), succ(Number, Odd), setarg(Odd, Images, _),
            replace(Images, Number-Earlier) ),
        Done1 = Done0
    ;   Body = and(Literals), untouched(Literals, Images)
    ->  put(Number, Bodies, Literals),
        Done1 = [Gate|Done0]
    ;   rebuilt(Body, Number, Images, Bodies, Done0, Done1)
    ),
    rebuild(Gates, Images, Bodies, Done1, Done).

untouched([], _).
untouched([Literal|Literals], Images) :-
    arg(Literal, Images, Image),
    var(Image),
    untouched(Literals, Images).

rebuilt(and(Literals), Number, Images, Bodies, Done0, Done) :-
    (   members(Literals, Images, Bodies, Members),
        sort(Members, Sorted),
        consistent(Sorted, Bodies)
    ->  true
    ;   Sorted = [0]                            % matrix or clause elimination
    ),
    (   Sorted = [_,_|_]
    ->  put(Number, Bodies, Sorted),
        Done = [gate(Number, and(Sorted))|Done0]
    ;   ( Sorted = [Only] -> true ; Only = 1 ),
        replace(Images, Number-Only),
        Done = Done0
    ).
rebuilt(iff(A0, B0), Number, Images, Bodies, Done0, Done) :-
    image(A0, Images, A),
    image(B0, Images, B),
    Low is min(A, B) /\ -2,
    High is max(A, B) /\ -2,
    (   ( Low =:= 0 ; Low =:= High )
    ->  Image is A xor B xor 1,
        replace(Images, Number-Image),
        Done = Done0
    ;   (   (A xor B) /\ 1 =:= 0 -> true ; succ(Number, Negated), replace(Images, Number-Negated) ),
        arg(Number, Bodies, iff),
        Done = [gate(Number, iff(Low, High))|Done0]
    ).

% Fails if a member is false.
members([], _, _, []).
members([Literal|Literals], Images, Bodies, Members) :-
    arg(Literal, Images, Image),
    (   var(Image) -> Members = [Literal|Rest]
    ;   Image == 1 -> Members = Rest
    ;   arg(Image, Bodies, Body),
        (   nonvar(Body), Body \== iff -> append(Body, Rest, Members) ; Members = [Image|Rest] )
    ),
    members(Literals, Images, Bodies, Rest).

% No atom stands beside its negation.
consistent([], _).
consistent([First|Literals], Bodies) :-
    consistent(Literals, First, Bodies).

consistent([], _, _).
consistent([Literal|Literals], Previous, Bodies) :-
    (   Literal xor Previous =:= 1 -> arg(Previous, Bodies, Body), nonvar(Body) ; true ),
    consistent(Literals, Literal, Bodies).

%!  conjunct(+Matrix, +Literal, -Part-Pure) is det.
%   Part is what this operand of the root stands for.

conjunct(matrix(Size, Atoms, Gates, _), Literal, Result) :-
    reverse(Gates, Reversed),
    needed(matrix(Size, Atoms, Reversed, Literal), Result).

% From the root down, mark the literals that occur. The gates come in reverse.
needed(matrix(Size, Atoms0, Reversed, Root), matrix(Size, Atoms, Gates, Root)-Pure) :-
    functor(Occurs, table, Size),
    (   Root > 1 -> arg(Root, Occurs, yes) ; true ),
    needed_gates(Reversed, Occurs, [], Gates),
    needed_atoms(Atoms0, Occurs, Atoms, Pure).

needed_gates([], _, Gates, Gates).
needed_gates([Gate|Reversed], Occurs, Gates0, Gates) :-
    Gate = gate(Number, Body),
    Negated is Number + 1,
    arg(Number, Occurs, Positive),
    arg(Negated, Occurs, Negative),
    (   var(Positive), var(Negative)
    ->  Gates1 = Gates0
    ;   Gates1 = [Gate|Gates0],
        (   Body = and(Literals)
        ->  ( var(Positive) -> true ; mark(Literals, Occurs) ),
            ( var(Negative) -> true ; mark_complements(Literals, Occurs) )
        ;   Body = iff(A, B),
            mark([A,B], Occurs),
            mark_complements([A,B], Occurs)
        )
    ),
    needed_gates(Reversed, Occurs, Gates1, Gates).

mark([], _).
mark([Literal|Literals], Marks) :-
    put(Literal, Marks, yes),
    mark(Literals, Marks).

mark_complements([], _).
mark_complements([Literal|Literals], Marks) :-
    Opposite is Literal xor 1,
    put(Opposite, Marks, yes),
    mark_complements(Literals, Marks).

needed_atoms([], _, [], []).
needed_atoms([Atom|Atoms], Occurs, Needed, Pure) :-
    Negated is Atom + 1,
    arg(Atom, Occurs, Positive),
    arg(Negated, Occurs, Negative),
    (   var(Positive), var(Negative) -> Needed = Needed1, Pure = Pure1
    ;   Needed = [Atom|Needed1],
        (   var(Positive) -> Pure = [Atom|Pure1]
        ;   var(Negative) -> Pure = [Negated|Pure1]
        ;   Pure = Pure1
        )
    ),
    needed_atoms(Atoms, Occurs, Needed1, Pure1).
