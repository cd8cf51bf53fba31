:- encoding(utf8).
:- module(renaming, [shape/3, roles/3]).

/** <module> Two keys under which the tuned prover finds a matrix again, with other names for its atoms

Each gives a Key and an Order of literals. Matrices of one Key differ only by the renaming that takes one Order to
the other. The converse need not hold: a renaming that is missed only costs steps. gates.pl describes the matrices.
*/

:- set_module(base(system)).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys_values/3, pairs_values/2]).
:- set_prolog_flag(optimise, true).

% These are compiled in line, which a call of arg/3 is only where its last argument is a new variable.
goal_expansion(put(Index, Table, Value), (arg(Index, Table, Place), Place = Value)).
goal_expansion(or_zero(Index, Table, Value), (arg(Index, Table, Held), ( var(Held) -> Value = 0 ; Value = Held ))).
goal_expansion(hashed(Expression, Hash), (Low is (Expression) /\ 0xfffffff, Hash is (Low * (Low + 40503)) mod 268435399)).

%!  shape(+Matrix, -Shape, -Order) is det.
%   Shape is the matrix with everything numbered by first occurrence, and Order has the literals of atoms that
%   were met first. Matrices of one shape differ by the renaming that takes one Order to the other.

shape(matrix(Size, _, Gates, Root), [Sign|Shape], Order) :-
    Sign is Root /\ 1,
    functor(Names, table, Size),
    gate_shapes(Gates, Names, 1, Shape, Order).

gate_shapes([], _, _, [], []).
gate_shapes([gate(Number, Body)|Gates], Names, Next0, [Kind|Shape], Order) :-
    (   Body = and(Literals) -> Kind = 0 ; Body = iff(A, B), Literals = [A,B], Kind = iff ),
    names(Literals, Names, Next0, Next1, Shape, Shape1, Order, Order1),
    name_anew(Number, Names, Next1, Next),
    gate_shapes(Gates, Names, Next, Shape1, Order1).

names([], _, Next, Next, Shape, Shape, Order, Order).
names([Literal|Literals], Names, Next0, Next, [Name|Shape0], Shape, Order0, Order) :-
    arg(Literal, Names, Known),
    (   var(Known)
    ->  name_anew(Literal, Names, Next0, Next1),
        Order0 = [Literal|Order1]
    ;   Next1 = Next0,
        Order1 = Order0
    ),
    Name = Known,
    names(Literals, Names, Next1, Next, Shape0, Shape, Order1, Order).

name_anew(Literal, Names, Name, Next) :-
    Opposite is Literal xor 1,
    Negated is -Name,
    put(Literal, Names, Name),
    put(Opposite, Names, Negated),
    Next is Name + 1.

%!  roles(+Matrix, -Key, -Order) is det.
%   This key costs more, and does not depend on where in the matrix an atom first occurs. Each literal gets a *colour*,
%   a hash of the gates that it occurs in. Atoms are named by their colours, and those of one colour keep their order.
%   Colours that collide can only spoil that order, since Key spells out the whole renamed matrix.

roles(matrix(Size, Atoms, Gates, Root), roles(RootName, FirstGate, Spelled), Order) :-
    functor(Colours, table, Size),
    functor(Heights, table, Size),
    colour_gates(Gates, Colours, Heights, [], Reversed),
    functor(Contexts, table, Size),
    put(Root, Contexts, 1),
    pass_down(Reversed, Colours, Contexts),
    coloured_literals(Atoms, Contexts, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Order),
    functor(Names, table, Size),
    name_all(Order, Names, 1, FirstGate),
    keysort(Reversed, ByHeight),
    group_pairs_by_key(ByHeight, Levels),
    spelled_levels(Levels, Names, FirstGate, Spelled),
    arg(Root, Names, RootName).

% From the atoms up, each gate is coloured by its operands. The gates come back in reverse, as Height-Gate.
colour_gates([], _, _, Reversed, Reversed).
colour_gates([Gate|Gates], Colours, Heights, Reversed0, Reversed) :-
    Gate = gate(Number, Body),
    operands(Body, Literals),
    sum_of(Literals, Colours, Heights, 0, Total, 1, Height),
    hashed(Total, Colour),
    Negated is Number + 1,
    (   Body = and(_) -> Opposite is Colour + 1 ; Opposite = Colour ),
    put(Number, Colours, Colour),
    put(Negated, Colours, Opposite),
    put(Number, Heights, Height),
    colour_gates(Gates, Colours, Heights, [Height-Gate|Reversed0], Reversed).

% An equivalence is about both literals of each operand.
operands(and(Literals), Literals).
operands(iff(A, B), [A,NotA,B,NotB]) :-
    NotA is A + 1,
    NotB is B + 1.

sum_of([], _, _, Sum, Sum, Height, Height).
sum_of([Literal|Literals], Colours, Heights, Sum0, Sum, Height0, Height) :-
    arg(Literal, Colours, Colour),
    (   var(Colour)                             % an atom
    ->  Sum1 is Sum0 + 1,
        Height1 = Height0
    ;   Sum1 is Sum0 + Colour,
        Number is Literal /\ -2,
        arg(Number, Heights, Own),
        Height1 is max(Height0, Own + 1)
    ),
    sum_of(Literals, Colours, Heights, Sum1, Sum, Height1, Height).

% From the root down, each literal's context sums up the gates that it occurs in, and their contexts.
pass_down([], _, _).
pass_down([_-gate(Number, Body)|Gates], Colours, Contexts) :-
    Negated is Number + 1,
    arg(Number, Colours, Colour),
    or_zero(Number, Contexts, Positive),
    or_zero(Negated, Contexts, Negative),
    (   Body = and(_) -> Context is Positive + 3 * Negative ; Context is Positive + Negative ),
    hashed(Colour + Context, Share),
    operands(Body, Literals),
    add_to_each(Literals, Share, Contexts),
    pass_down(Gates, Colours, Contexts).

add_to_each([], _, _).
add_to_each([Literal|Literals], Share, Contexts) :-
    arg(Literal, Contexts, Old),
    (   var(Old) -> Old = Share ; New is Old + Share, setarg(Literal, Contexts, New) ),
    add_to_each(Literals, Share, Contexts).

% Of an atom's two literals, that of the lower colour stands for it.
coloured_literals([], _, []).
coloured_literals([Atom|Atoms], Contexts, [Pair|Pairs]) :-
    Negated is Atom + 1,
    or_zero(Atom, Contexts, Positive),
    or_zero(Negated, Contexts, Negative),
    (   Positive =< Negative -> Pair = (Positive-Negative)-Atom ; Pair = (Negative-Positive)-Negated ),
    coloured_literals(Atoms, Contexts, Pairs).

name_all([], _, Next, Next).
name_all([Literal|Literals], Names, Next0, Next) :-
    name_anew(Literal, Names, Next0, Next1),
    name_all(Literals, Names, Next1, Next).

% The gates of a level are named in the order of their renamed bodies.
spelled_levels([], _, _, []).
spelled_levels([_-Gates|Levels], Names, Next0, [Bodies|Spelled]) :-
    renamed_bodies(Gates, Names, Pairs),
    keysort(Pairs, Sorted),
    pairs_keys_values(Sorted, Bodies, Literals),
    name_all(Literals, Names, Next0, Next),
    spelled_levels(Levels, Names, Next, Spelled).

renamed_bodies([], _, []).
renamed_bodies([gate(Number, Body)|Gates], Names, [Renamed-Number|Pairs]) :-
    (   Body = and(Literals)
    ->  renamed(Literals, Names, Unsorted),
        msort(Unsorted, Renamed)
    ;   Body = iff(A, B),
        renamed([A,B], Names, Unsorted),
        msort(Unsorted, Operands),
        Renamed = iff(Operands)
    ),
    renamed_bodies(Gates, Names, Pairs).

renamed([], _, []).
renamed([Literal|Literals], Names, [Name|Rest]) :-
    put(Literal, Names, Name),
    renamed(Literals, Names, Rest).
