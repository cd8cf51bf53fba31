:- encoding(utf8).
:- module(propagation, [clause_index/2, forced/3]).

/** <module> Unit propagation that builds no matrix

Making a literal true often leaves a unit clause, and that another. Building the matrix anew for each would cost far
more than following them through the clauses of the first matrix, which is what this module does. It knows only the
clauses that consist of literals of atoms; the search finds any other unit when it has built the next matrix.
*/

:- set_module(base(system)).
:- use_module(library(lists), [last/2]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- set_prolog_flag(optimise, true).

%!  clause_index(+Matrix, -Index) is det.
%   Index is index(Clauses, Values), two tables. Clauses has the clauses in which each literal occurs. Values has
%   `true` or `false` for each literal that is assigned, until backtracking undoes that.

clause_index(matrix(Size, Atoms, Gates, Root), index(Clauses, Values)) :-
    functor(Clauses, table, Size),
    functor(Values, table, Size),
    (   last(Gates, gate(Top, and(Members))), Root =:= Top + 1
    ->  last(Atoms, LastAtom),
        index_clauses(Gates, Members, LastAtom, Clauses)
    ;   true
    ).

% The gates and the root's members are both sorted. A clause is a member as its gate's negation.
index_clauses([], _, _, _).
index_clauses([gate(Number, Body)|Gates], Members0, LastAtom, Clauses) :-
    from(Members0, Number, Members),
    Negated is Number + 1,
    (   ord_memberchk(Negated, Members), Body = and(Literals), last(Literals, Last), Last =< LastAtom + 1
    ->  index_clause(Literals, Literals, Clauses)
    ;   true
    ),
    index_clauses(Gates, Members, LastAtom, Clauses).

from(Members0, Number, Members) :-
    (   Members0 = [Member|Rest], Member < Number -> from(Rest, Number, Members) ; Members = Members0 ).

index_clause([], _, _).
index_clause([Literal|Literals], Clause, Clauses) :-
    arg(Literal, Clauses, Known),
    (   var(Known) -> Known = [Clause] ; setarg(Literal, Clauses, [Clause|Known]) ),
    index_clause(Literals, Clause, Clauses).

%!  forced(+Index, +Literals, -Rounds) is det.
%   Assign Literals. Rounds are the lists of literals that this forces, one list after another. They end in `closed`
%   if by then a clause is true, or two unit clauses are complementary: the matrix is valid.

forced(index(Clauses, Values), Literals, Rounds) :-
    assign(Literals, Values),
    (   units(Literals, Clauses, Values, Units), sort(Units, Round), consistent(Round)
    ->  (   Round == [] -> Rounds = [] ; Rounds = [Round|Later], forced(index(Clauses, Values), Round, Later) )
    ;   Rounds = [closed]
    ).

assign([], _).
assign([Literal|Literals], Values) :-
    Opposite is Literal xor 1,
    arg(Literal, Values, true),
    arg(Opposite, Values, false),
    assign(Literals, Values).

units([], _, _, []).
units([Literal|Literals], Clauses, Values, Units) :-
    arg(Literal, Clauses, Containing),
    (   var(Containing) -> Rest = Units ; units_of(Containing, Values, Units, Rest) ),
    units(Literals, Clauses, Values, Rest).

% A countermodel makes each clause false. So where all literals but one are true, that one must be false.
units_of([], _, Units, Units).
units_of([Clause|Clauses], Values, Units, Rest) :-
    only_open(Clause, Values, none, Open),
    (   Open == several -> Units1 = Units ; Open \== none, Unit is Open xor 1, Units = [Unit|Units1] ),
    units_of(Clauses, Values, Units1, Rest).

% Open is the one literal that is not true, or `none`. It is `several` also if the clause is false already.
only_open([], _, Open, Open).
only_open([Literal|Literals], Values, Open0, Open) :-
    arg(Literal, Values, Value),
    (   Value == true -> only_open(Literals, Values, Open0, Open)
    ;   var(Value), Open0 == none -> only_open(Literals, Values, Literal, Open)
    ;   Open = several
    ).

consistent([]).
consistent([Literal|Literals]) :-
    (   Literals = [Next|_] -> Next xor Literal =\= 1 ; true ),
    consistent(Literals).
