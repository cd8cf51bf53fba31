:- encoding(utf8).
:- module(ncdp_observer, [watch/2, run_plain/3, run_watched/4, run_recorded/4]).

/** <module> Running a prover's dp/1, and watching it from outside

A prover is loaded twice, both times unedited. The plain copy gives true inference counts.
In the watched copy, dp/1 and reduce/4 are wrapped. Its reduce/4 hands the work to the plain
copy, so that only outermost calls are seen and the recursion runs at full speed.

A matrix arrives as rows, since deep terms overflow the C stack of the reader: a row is a list
of literals and of the numbers of earlier rows, and the last row is the matrix. Atoms are named
v1, v2 and so on. Reports are text, one fact a line, with tabs between the fields.
*/

:- use_module(library(prolog_wrap)).
:- dynamic event/1.

%!  watch(+Watched, +Plain) is det.

watch(Watched, Plain) :-
    wrap_predicate(Watched:dp(Matrix), ncdp, Call, ncdp_observer:seen_dp(Matrix, Call)),
    (   current_predicate(Watched:reduce/4)
    ->  Reduce = reduce(Before, True, _, After),
        wrap_predicate(Watched:Reduce, ncdp, _,
                       ( Plain:Reduce, ncdp_observer:seen_reduce(Before, True, After) ))
    ;   true
    ).

%!  run_plain(+Module, +Rows, -Report) is det.

run_plain(Module, Rows, Report) :-
    rows_matrix(Rows, Matrix),
    statistics(cputime, Time0),
    statistics(inferences, Inferences0),
    outcome(Module, Matrix, Outcome),
    statistics(inferences, Inferences1),
    statistics(cputime, Time1),
    Inferences is Inferences1 - Inferences0,
    Time is Time1 - Time0,
    format(string(Report), "~w~ninferences\t~d~nseconds\t~6f~n", [Outcome, Inferences, Time]).

%!  run_watched(+Module, +Rows, +Logged, -Report) is det.
%   The first Logged calls of dp/1 are reported as events. The report also has the literal
%   last made true for each atom. When dp/1 fails these falsify the matrix: an atom assigned on
%   the failing branch is gone from the matrix and never assigned again, and no other atom matters.

run_watched(Module, Rows, Logged, Report) :-
    rows_matrix(Rows, Matrix),
    retractall(event(_)),
    trie_new(Assigned),
    nb_setval(ncdp_run, run(0, Logged, Assigned)),
    outcome(Module, Matrix, Outcome),
    nb_getval(ncdp_run, run(Steps, _, _)),
    with_output_to(
        string(Report),
        (   format("~w~nsteps\t~d~n", [Outcome, Steps]),
            forall(trie_gen(Assigned, Atom, Value), format("value\t~w\t~w~n", [Atom, Value])),
            forall(retract(event(Event)), format("~w~n", [Event]))
        )),
    trie_destroy(Assigned).

outcome(Module, Matrix, Outcome) :-
    catch(( Module:dp(Matrix) -> Outcome = valid ; Outcome = not_valid ), Error, failure(Error, Outcome)).

failure(error(resource_error(_), _), memory) :-
    !.
failure(Error, Outcome) :-
    (   Error = error(Formal, _) -> true ; Formal = Error ),
    format(string(Outcome), "error\t~W", [Formal, [quoted(true), max_depth(8)]]).

seen_dp(Matrix, Call) :-
    nb_getval(ncdp_run, Run),
    (   Run = recording(Stream) -> recorded_dp(Stream, Matrix, Call) ; counted_dp(Run, Matrix, Call) ).

seen_reduce(Before, True, After) :-
    nb_getval(ncdp_run, Run),
    (   Run = recording(_) -> recorded_reduce(Before, True, After) ; counted_reduce(Run, Before, True, After) ).

counted_dp(Run, Matrix, Call) :-
    Run = run(Steps0, Logged, _),
    succ(Steps0, Steps),
    nb_setarg(1, Run, Steps),
    (   Steps > Logged
    ->  Call
    ;   log(call, [Matrix]),
        (   Call *-> log(exit, []) ; log(fail, []), fail )
    ).

counted_reduce(run(Steps, Logged, Assigned), Before, True, After) :-
    (   atom(True) -> trie_update(Assigned, True, true)
    ;   True = -Atom, atom(Atom) -> trie_update(Assigned, Atom, false)
    ;   true
    ),
    (   Steps > Logged -> true ; log(reduce, [Before, True, After]) ).

log(Kind, Terms) :-
    maplist(term_text, Terms, Texts),
    atomic_list_concat([Kind|Texts], '\t', Event),
    assertz(event(Event)).

term_text(Term, Text) :-
    (   fits(Term, 4000, _)
    ->  format(string(Text), "~W", [Term, [quoted(true), module(system)]])
    ;   Text = "..."
    ).

fits(Term, Room0, Room) :-
    succ(Room1, Room0),
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        foldl(fits, Arguments, Room1, Room)
    ;   Room = Room1
    ).

rows_matrix(Rows, Matrix) :-
    length(Rows, Count),
    functor(Built, rows, Count),
    build_rows(Rows, 1, Built),
    arg(Count, Built, Matrix).

build_rows([], _, _).
build_rows([Row|Rows], Number, Built) :-
    build_row(Row, Built, List),
    arg(Number, Built, List),
    succ(Number, Next),
    build_rows(Rows, Next, Built).

build_row([], _, []).
build_row([Item|Items], Built, [Element|Elements]) :-
    (   integer(Item) -> arg(Item, Built, Element) ; Element = Item ),
    build_row(Items, Built, Elements).

%!  run_recorded(+Module, +Rows, +Stream, -Report) is det.
%   Write one line for each call of dp/1 and one for its end, as engines/otten.py reads them. A call on a
%   reduction of its caller's matrix is given by the literals made true, and any other by its matrix.

run_recorded(Module, Rows, Stream, Report) :-
    rows_matrix(Rows, Matrix),
    nb_setval(ncdp_run, recording(Stream)),
    b_setval(ncdp_reductions, [Matrix-[]]),
    outcome(Module, Matrix, Outcome),
    format(string(Report), "~w~n", [Outcome]).

recorded_dp(Stream, Matrix, Call) :-
    b_getval(ncdp_reductions, Known),
    (   reduction(Matrix, Known, Literals) -> format(Stream, "[\"assume\",~w]~n", [Literals])
    ;   postfix(Matrix, -1, Items, []) -> format(Stream, "[\"enter\",~w]~n", [Items])
    ;   format(Stream, "[\"enter\",[[1,0]]]~n", [])
    ),
    b_setval(ncdp_reductions, [Matrix-[]]),
    (   Call -> format(Stream, "[\"closed\",[]]~n", []) ; format(Stream, "[\"open\",[]]~n", []), fail ),
    b_setval(ncdp_reductions, Known).

recorded_reduce(Before, True, After) :-
    b_getval(ncdp_reductions, Known),
    (   reduction(Before, Known, Literals), literal_number(True, Number)
    ->  b_setval(ncdp_reductions, [After-[Number|Literals]|Known])
    ;   true
    ).

reduction(Matrix, Known, Literals) :-
    member(Other-Literals, Known),
    Other == Matrix,
    !.

literal_number(Literal, Number) :-
    nonvar(Literal),
    (   Literal = -Atom -> Sign = -1 ; Atom = Literal, Sign = 1 ),
    atom(Atom),
    atom_concat(v, Digits, Atom),
    atom_number(Digits, Index),
    Number is Sign * Index.

% A list is its elements and then [Sign, Length], where Sign is 1 for a clause and -1 for a matrix.
postfix(Term, Sign, Items, Rest) :-
    (   literal_number(Term, Number) -> Items = [Number|Rest] ; elements(Term, Sign, 0, Items, Rest) ).

elements(List, Sign, Count0, Items, Rest) :-
    nonvar(List),
    succ(Count0, Count),
    (   List == []
    ->  Items = [[Sign,Count0]|Rest]
    ;   List = [Element|Elements]
    ->  Inner is -Sign,
        postfix(Element, Inner, Items, Later),
        elements(Elements, Sign, Count, Later, Rest)
    ;   literal_number(List, Number),
        Items = [Number,[Sign,Count]|Rest]
    ).
