:- encoding(utf8).
:- module(analysis, [top/2, units/3, has_complementary_clause/2, equal_gates/2, heaviest/2, longest_gate/2, first_operand/3]).

/** <module> What the tuned prover asks about a matrix

gates.pl describes the matrices. Each question takes one pass.
*/

:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [last/2, member/2, reverse/2]).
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

%!  longest_gate(+Matrix, -Number) is semidet.
%   The first of the longest conjunctions that have an atom among their operands.

longest_gate(matrix(_, Atoms, Gates, _), Number) :-
    last(Atoms, Last),
    longest_gate(Gates, Last, 0, none, Number),
    Number \== none.

longest_gate([], _, _, Number, Number).
longest_gate([gate(Number, Body)|Gates], Last, Most, Best0, Best) :-
    (   Body = and(Literals), Literals = [First|_], First =< Last + 1, length(Literals, Length), Length > Most
    ->  longest_gate(Gates, Last, Length, Number, Best)
    ;   longest_gate(Gates, Last, Most, Best0, Best)
    ).

%!  first_operand(+Matrix, +Number, -Literal) is semidet.
%   Fails unless this gate is still there, and still has an atom among its operands.

first_operand(matrix(_, Atoms, Gates, _), Number, Literal) :-
    memberchk(gate(Number, Body), Gates),
    Body = and([Literal|_]),
    Atom is Literal /\ -2,
    memberchk(Atom, Atoms).
