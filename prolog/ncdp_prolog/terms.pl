:- encoding(utf8).
:- module(ncdp_terms, [input_term/2, literal_number/2, postfix/3]).

/** <module> A prover's terms, to and from flat lists of numbers

Deep terms overflow the C stack of the reader, so none is ever read or written. A literal is a signed number, and the
atoms that a prover sees are v1, v2 and so on.
*/

:- set_module(base(system)).

:- dynamic generated/2.                         % generated(Number, Atom)

%!  input_term(+Input, -Term) is det.
%   Input is input(Negation, Rows), and Term is its last row. A row is list(Items, Tail) or term(Functor, Items).
%   An item is a literal, or row(K) for an earlier row. Negation is the functor of a negative literal, or `number`
%   for a prover whose literals are numbers.

input_term(input(Negation, Rows), Term) :-
    length(Rows, Count),
    functor(Built, rows, Count),
    build_rows(Rows, 1, Negation-Built),
    arg(Count, Built, Term).

build_rows([], _, _).
build_rows([Row|Rows], Number, Negation-Built) :-
    arg(Number, Built, Term),
    row_term(Row, Negation-Built, Term),
    succ(Number, Next),
    build_rows(Rows, Next, Negation-Built).

row_term(list(Items, TailItem), Context, List) :-
    (   TailItem == [] -> Tail = [] ; item_term(TailItem, Context, Tail) ),
    item_terms(Items, Context, List, Tail).
row_term(term(Functor, Items), Context, Term) :-
    item_terms(Items, Context, Arguments, []),
    Term =.. [Functor|Arguments].

item_terms([], _, Tail, Tail).
item_terms([Item|Items], Context, [Term|Terms], Tail) :-
    item_term(Item, Context, Term),
    item_terms(Items, Context, Terms, Tail).

item_term(Item, Negation-Built, Term) :-
    (   Item = row(Number) -> arg(Number, Built, Term)
    ;   Negation == number -> Term = Item
    ;   Item > 0 -> numbered_atom(Item, Term)
    ;   Number is -Item,
        numbered_atom(Number, Atom),
        Term =.. [Negation, Atom]
    ).

numbered_atom(Number, Atom) :-
    (   generated(Number, Known) -> Atom = Known ; atom_concat(v, Number, Atom), assertz(generated(Number, Atom)) ).

%!  literal_number(+Literal, -Number) is semidet.

literal_number(Literal, Number) :-
    (   atom(Literal) -> once(generated(Number, Literal))
    ;   integer(Literal) -> Number = Literal
    ;   compound(Literal),
        compound_name_arguments(Literal, _, [Atom]),
        atom(Atom),
        once(generated(Positive, Atom)),
        Number is -Positive
    ).

%!  postfix(+Matrix, +Room, -Items) is det.
%   A list is its elements and then [Sign, Length], or [Sign, Length, Literal] if its tail is a literal. Sign is 1
%   for a clause and -1 for a matrix. Items is empty if Matrix is no matrix, or has more than Room elements.

postfix(Matrix, Room, Items) :-
    (   elements(Matrix, -1, 0, Room, _, Found, []) -> Items = Found ; Items = [] ).

elements(List, Sign, Length, Room0, Room, Items, Rest) :-
    (   List == []
    ->  Room = Room0,
        Items = [[Sign,Length]|Rest]
    ;   nonvar(List), List = [Element|Elements]
    ->  succ(Room1, Room0),
        element(Element, Sign, Room1, Room2, Items, Later),
        succ(Length, Longer),
        elements(Elements, Sign, Longer, Room2, Room, Later, Rest)
    ;   literal_number(List, Number),
        Room = Room0,
        Items = [[Sign,Length,Number]|Rest]
    ).

element(Element, Sign, Room0, Room, Items, Rest) :-
    (   literal_number(Element, Number)
    ->  Room = Room0,
        Items = [Number|Rest]
    ;   Inner is -Sign,
        elements(Element, Inner, 0, Room0, Room, Items, Rest)
    ).
