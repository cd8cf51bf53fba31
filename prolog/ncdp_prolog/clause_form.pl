:- encoding(utf8).
:- module(clause_form, [clause_form/4, translate/3]).

/** <module> The two translations into clause form, in Prolog

Otten calls his comparison fair because both provers are written in Prolog, and his times include the translation.
ncdp makes its clauses in Python, where no inference is counted. So the reproduction also runs this program, which
makes the same clauses, and counts its inferences. Only a conjunction inside a conjunction, or a disjunction inside a
disjunction, may get no name of its own here, since Prolog's syntax does not show it.

A formula is written as for front_end.pl. The result is a matrix: a list of clauses, read as their disjunction. A
clause is a list of literals, read as their conjunction. The matrix is valid if and only if the formula is.
*/

:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, foldl/5]).
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, put_assoc/4]).
:- use_module(library(lists), [member/2]).

%!  translate(+Form, +Contradictions, +Formula) is det.
%   Do the work of clause_form/4, so that it can be counted.

translate(Form, Contradictions, Formula) :-
    clause_form(Form, Contradictions, Formula, _).

%!  clause_form(+Form, +Contradictions, +Formula, -Matrix) is det.
%   Form is `distributed` or `definitional`. Contradictions is `kept` or `deleted`, and says what becomes of a clause
%   that holds a literal and its complement.

clause_form(distributed, Contradictions, Formula, Matrix) :-
    findall(Clause, distributed(Contradictions, Formula-true, [], Clause), Matrix).
clause_form(definitional, Contradictions, Formula, [[Top]|Matrix]) :-
    empty_assoc(Names),
    ( Formula = ~(Negation) -> true ; Negation = ~(Formula) ),  % Python's translation starts from the negation
    named(Contradictions, Negation-false, Top, state(Names, 0, []), state(_, _, Matrix)).

% cases(+Formula, +Value, -Cases): the formula has this value if, in one of the cases, each operand has its own.
cases(~(A), Value, [[A-Opposite]]) :- opposite(Value, Opposite).
cases((A , B), true, [Case]) :- operands(',', (A , B), true, Case).
cases((A , B), false, Cases) :- operands(',', (A , B), false, Operands), each_alone(Operands, Cases).
cases((A ; B), true, Cases) :- operands(;, (A ; B), true, Operands), each_alone(Operands, Cases).
cases((A ; B), false, [Case]) :- operands(;, (A ; B), false, Case).
cases(=>(A, B), true, [[A-false], [B-true]]).
cases(=>(A, B), false, [[A-true, B-false]]).
cases(<=>(A, B), true, [[A-true, B-true], [A-false, B-false]]).
cases(<=>(A, B), false, [[A-true, B-false], [A-false, B-true]]).

opposite(true, false).
opposite(false, true).

operands(Functor, Formula, Value, Operands) :-
    (   compound(Formula), compound_name_arguments(Formula, Functor, [First, Rest])
    ->  Operands = [First-Value|Others],
        operands(Functor, Rest, Value, Others)
    ;   Operands = [Formula-Value]
    ).

each_alone([], []).
each_alone([Operand|Operands], [[Operand]|Cases]) :-
    each_alone(Operands, Cases).

literal(Formula-Value, Literal) :-
    (   atom(Formula) -> signed(Value, Formula, Literal)
    ;   Formula = ~(Atom), atom(Atom), opposite(Value, Opposite), signed(Opposite, Atom, Literal)
    ).

signed(true, Atom, Atom).
signed(false, Atom, -Atom).

% Add a literal to a clause. This fails if the clause becomes contradictory, and such clauses are deleted.
added(Contradictions, Literal, Clause, Longer) :-
    (   is_in(Clause, Literal)
    ->  Longer = Clause
    ;   ( Literal = -Atom -> Opposite = Atom ; Opposite = -Literal ),
        \+ ( Contradictions == deleted, is_in(Clause, Opposite) ),
        Longer = [Literal|Clause]
    ).

% memberchk/2 would do, but it counts as one inference however long the list is.
is_in([First|Others], Literal) :-
    (   First == Literal -> true ; is_in(Others, Literal) ).

% Each solution chooses one case of each subformula that it meets, and is one clause.
distributed(Contradictions, Formula-Value, Clause0, Clause) :-
    (   literal(Formula-Value, Literal)
    ->  added(Contradictions, Literal, Clause0, Clause)
    ;   once(cases(Formula, Value, Cases)),
        member(Case, Cases),
        foldl(distributed(Contradictions), Case, Clause0, Clause)
    ).

% Plaisted and Greenbaum's translation. A subformula has one name, which is defined for each value that it must have.
% In state(Names, Count, Matrix), Names maps a subformula to its name and to the values that are defined so far.
named(Contradictions, Formula-Value, Literal, State0, State) :-
    (   literal(Formula-Value, Literal)
    ->  State = State0
    ;   name_of(Formula, Name-Defined, State0, state(Names0, Count, Matrix)),
        signed(Value, Name, Literal),
        (   is_in(Defined, Value)
        ->  State = State0
        ;   put_assoc(Formula, Names0, Name-[Value|Defined], Names),
            once(cases(Formula, Value, Cases)),
            opposite(Value, Opposite),
            signed(Opposite, Name, Denial),
            foldl(defined(Contradictions, Denial), Cases, state(Names, Count, Matrix), State)
        )
    ).

name_of(Formula, Entry, state(Names, Count0, Matrix), state(Names, Count, Matrix)) :-
    (   get_assoc(Formula, Names, Entry)
    ->  Count = Count0
    ;   succ(Count0, Count),
        Entry = d(Count)-[]
    ).

% The clause for one case says that the case holds, and yet the name denies it.
defined(Contradictions, Denial, Case, State0, state(Names, Count, Matrix)) :-
    foldl(named(Contradictions), Case, Literals, State0, state(Names, Count, Matrix0)),
    (   foldl(added(Contradictions), Literals, [Denial], Clause) -> Matrix = [Clause|Matrix0] ; Matrix = Matrix0 ).
