:- encoding(utf8).
:- module(analysis, [top/2, units/3, has_complementary_clause/2, equal_gates/2, components/3, heaviest/2, shape/3]).

/** <module> What the tuned prover asks about a matrix

gates.pl describes the matrices. Each question takes one pass.
*/

:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [last/2, member/2, reverse/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3, pairs_values/2]).
:- set_prolog_flag(optimise, true).

%!  top(+Matrix, -Top) is det.
%   Top is true, false, conjunction(Literals), or matrix(Literals) for the disjunction of their complements.

top(matrix(_, _, Gates, Root), Top) :-
    (   Root =:= 1 -> Top = true
    ;   Root =:= 0 -> Top = false
    ;   last(Gates, gate(Number, and(Literals)))
    ->  ( Root =:= Number -> Top = conjunction(Literals) ; Top = matrix(Literals) )
    ;   Opposite is Root xor 1,
        Top = matrix([Opposite])
    ).

%!  units(+Matrix, +Literals, -Units) is det.
%   Units are those of the sorted Literals that are no gates. Atoms have lower numbers than gates.

units(matrix(_, Atoms, _, _), Literals, Units) :-
    last(Atoms, Last),
    up_to(Literals, Last, Units).

up_to([Literal|Literals], Last, [Literal|Units]) :-
    Literal =< Last + 1,
    !,
    up_to(Literals, Last, Units).
up_to(_, _, []).

%!  has_complementary_clause(+Matrix, +Literals) is semidet.
%   The top Literals cannot all hold, as in `A => A`: one denies another, or a conjunction of others.

has_complementary_clause(matrix(Size, _, Gates, _), Literals) :-
    functor(Holds, table, Size),
    hold(Literals, Holds),
    member(gate(Number, Body), Gates),
    Negated is Number + 1,
    holds(Negated, Holds),
    (   holds(Number, Holds) -> true ; Body = and(Members), all_hold(Members, Holds) ),
    !.

hold([], _).
hold([Literal|Literals], Holds) :-
    arg(Literal, Holds, Mark),
    Mark = yes,
    hold(Literals, Holds).

holds(Literal, Holds) :-
    arg(Literal, Holds, Mark),
    nonvar(Mark).

all_hold([], _).
all_hold([Literal|Literals], Holds) :-
    holds(Literal, Holds),
    all_hold(Literals, Holds).

%!  equal_gates(+Matrix, -Pairs) is det.
%   Pairs are Later-First for gates that have come to have the same body.

equal_gates(matrix(_, _, Gates, _), Pairs) :-
    sort(2, @=<, Gates, Sorted),
    (   Sorted = [gate(Number, Body)|Rest] -> repeated(Rest, Number, Body, Pairs) ; Pairs = [] ).

repeated([], _, _, []).
repeated([gate(Number, Body)|Gates], First, FirstBody, Pairs) :-
    (   Body == FirstBody
    ->  Pairs = [Number-First|Rest],
        repeated(Gates, First, Body, Rest)
    ;   repeated(Gates, Number, Body, Pairs)
    ).

%!  components(+Matrix, +Literals, -Components) is semidet.
%   Components are two or more groups of the top Literals that share no atom, the shortest first.

components(matrix(Size, _, Gates, _), Literals, Components) :-
    Literals = [First,_|_],
    functor(Classes, table, Size),
    unite_below_top(Gates, Classes),
    class(First, Classes, Class),
    \+ all_in(Literals, Classes, Class),
    maplist(with_class(Classes), Literals, Pairs),
    numbervars(Pairs, 0, _),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    pairs_values(Groups, Unordered),
    map_list_to_pairs(length, Unordered, Measured),
    keysort(Measured, Ordered),
    pairs_values(Ordered, Components).

class(Literal, Classes, Class) :-
    Number is Literal /\ -2,
    arg(Number, Classes, Class).

with_class(Classes, Literal, Class-Literal) :-
    class(Literal, Classes, Class).

all_in([], _, _).
all_in([Literal|Literals], Classes, Class) :-
    class(Literal, Classes, Other),
    Other == Class,
    all_in(Literals, Classes, Class).

unite_below_top([gate(Number, Body)|Gates], Classes) :-
    (   Gates == []
    ->  true
    ;   operands(Body, Literals),
        unite([Number|Literals], Classes, _),
        unite_below_top(Gates, Classes)
    ).

unite([], _, _).
unite([Literal|Literals], Classes, Class) :-
    Number is Literal /\ -2,
    arg(Number, Classes, Own),
    Own = Class,
    unite(Literals, Classes, Class).

operands(and(Literals), Literals).
operands(iff(A, B), [A,B]).

%!  heaviest(+Matrix, -Atom) is det.
%   After Jeroslow and Wang: a gate with K operands passes 1/K^2 of its weight to each, so that Atom
%   occurs often, in short clauses and near the top. The first of equals is taken.

heaviest(matrix(Size, [First|Atoms], Gates, Root), Atom) :-
    functor(Weights, table, Size),
    add([Root], 1.0, Weights),
    reverse(Gates, Reversed),
    pass_down(Reversed, Weights),
    arg(First, Weights, Weight),
    foldl(heavier(Weights), Atoms, First-Weight, Atom-_).

pass_down([], _).
pass_down([gate(Number, Body)|Gates], Weights) :-
    arg(Number, Weights, Weight),
    (   Body = and(Literals)
    ->  length(Literals, Count),
        Share is Weight / (Count * Count)
    ;   Body = iff(A, B),
        Literals = [A,B],
        Share is Weight / 2
    ),
    add(Literals, Share, Weights),
    pass_down(Gates, Weights).

add([], _, _).
add([Literal|Literals], Share, Weights) :-
    Number is Literal /\ -2,
    arg(Number, Weights, Old),
    (   var(Old) -> Old = Share ; New is Old + Share, setarg(Number, Weights, New) ),
    add(Literals, Share, Weights).

heavier(Weights, Atom, Best0-Most0, Best) :-
    arg(Atom, Weights, Weight),
    (   Weight > Most0 * 1.000000001 -> Best = Atom-Weight ; Best = Best0-Most0 ).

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
    arg(Literal, Names, Name),
    arg(Opposite, Names, Negated),
    Next is Name + 1.
