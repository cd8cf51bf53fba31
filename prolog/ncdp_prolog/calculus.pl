:- encoding(utf8).
:- module(ncdp_calculus, []).

/** <module> Running the prover that was generated from a calculus

The prover is the text that `ncdp rules export` writes, except that its note/1 is the one here. So its steps are
counted, and those of one kind may be written as events. A formula is a list of numbers in postfix order: atoms are
positive, and connectives are negative. The atoms that a rule makes come after 1,000,000,000.
*/

:- set_module(base(system)).
:- use_module(events, [emit/3]).
:- use_module(terms, [input_term/2, literal_number/2]).
:- use_module(library(apply), [foldl/4, foldl/5]).
:- use_module(library(lists), [append/3, reverse/2]).

:- op(700, xfx, ==>).
:- public load/4, run/8, note/1.

%!  load(+Module, +Codes, +Log, +Reply) is det.

load(Module, Codes, _, _) :-
    setup_call_cleanup(
        open_string(Codes, Stream),
        load_files(Module:Module, [stream(Stream), silent(true), optimise(true)]),
        close(Stream)).

%!  run(+Module, +Manner, +Input, +Rules, +Wanted, +Inferences, +Log, +Reply) is det.
%   Manner is one of search/2, `normal` for the normal form, or `diverging` for that of each one-step result.
%   Rules has their names. Wanted is wanted(Kinds, Events, Nodes): the kinds of notes to write, how many of them, and the
%   most nodes in all. Inferences is a limit, or `none`.

run(Module, Manner, Input, Rules, wanted(Kinds, Events, Nodes), Inferences, Log, Reply) :-
    input_term(Input, Formula),
    nb_setval(ncdp_has_dropped, 0),
    nb_setval(ncdp_deepened, 0),
    foldl(numbered, Rules, Pairs, 1, Next),
    dict_pairs(Numbers, rules, Pairs),
    Count is Next - 1,
    findall(0, between(1, Count, _), Zeros),
    Fired =.. [fired|Zeros],
    b_setval(ncdp_calculus, notes(Numbers, Fired, room(Events, Nodes, 0), Kinds, Module, Log)),
    catch(limited(Inferences, outcome(Module, Manner, Formula, Nodes, Outcome), Outcome), loop(At), looped(At, Outcome)),
    Outcome = Name-Items,
    emit(Reply, Name, Items),
    Fired =.. [_|Counts],
    emit(Reply, fired, Counts),
    b_getval(ncdp_calculus, notes(_, _, room(Left, _, Peak), _, _, _)),
    nb_getval(ncdp_has_dropped, HasDropped),
    nb_getval(ncdp_deepened, Steps),
    emit(Reply, room, [Left, Peak, HasDropped, Steps]).

numbered(Codes, Name-Number, Number, Next) :-
    atom_codes(Name, Codes),
    succ(Number, Next).

%   Comparing two formulas is one inference, however they have grown. So there is also a generous limit on CPU time.

limited(none, Goal, _) :-
    !,
    b_setval(ncdp_deadline, none),
    call(Goal).
limited(Inferences, Goal, Outcome) :-
    Deadline is cputime + Inferences / 2_500_000,
    b_setval(ncdp_deadline, Deadline),
    catch(call_with_inference_limit(Goal, Inferences, Result), late, Result = inference_limit_exceeded),
    (   Result == inference_limit_exceeded -> Outcome = stopped-[] ; true ).

outcome(Module, normal, Formula, Nodes, Outcome) :-
    !,
    Module:normal_form(Formula, Normal),
    (   postfix(Normal, Nodes, _, Items, []) -> Outcome = normal-Items ; Outcome = large-[] ).
outcome(Module, diverging, Formula, Nodes, normal-Items) :-
    !,
    Module:tidied(Formula, Tidy),
    findall(Normal, ( Module:anywhere(_, Tidy, Next), Module:normal_form(Next, Normal) ), Found),
    sort(Found, Distinct),
    (   all_postfix(Distinct, Nodes, _, Items, []) -> true ; Items = [] ).
outcome(Module, Manner, Formula, _, Outcome) :-
    (   Module:search(Manner, Formula) -> Outcome = derived-[] ; Outcome = failed-[] ).

looped(Formula, loop-Items) :-
    (   postfix(Formula, 1000, _, Items, []) -> true ; Items = [] ).

%!  note(+Note) is det.

note(dropped_copy) :-
    !,
    nb_setval(ncdp_has_dropped, 1).
note(deepened(Steps)) :-
    !,
    nb_setval(ncdp_deepened, Steps),
    in_time.
note(still_searching) :-
    !,
    in_time.
note(Note) :-
    b_getval(ncdp_calculus, Notes),
    counted(Note, Notes),
    (   arg(4, Notes, []) -> true ; \+ \+ written(Note, Notes) ).

counted(tried(Name, _, _, _, _), Notes) :- count(Name, Notes).
counted(rewrote(Name, _, _, _), Notes) :- count(Name, Notes).
counted(proved(_, _, _, _, _), _).
counted(failed(_, _), _).

count(Name, notes(Numbers, Fired, _, _, _, _)) :-
    get_dict(Name, Numbers, Number),
    arg(Number, Fired, Count),
    More is Count + 1,
    nb_setarg(Number, Fired, More),
    (   More /\ 7 =:= 0 -> in_time ; true ).

in_time :-
    (   b_getval(ncdp_deadline, Deadline), Deadline \== none, cputime > Deadline -> throw(late) ; true ).

%   When there is no room for an event, none is left for later ones.

written(Note, Notes) :-
    Notes = notes(_, _, Room, Kinds, _, Log),
    Room = room(Events, Nodes, Peak),
    functor(Note, Kind, _),
    (   Kinds == [sizes]
    ->  (   Note = tried(_, Left ==> Right, _, _, _), append(Left, Right, All), length(All, Size), Size > Peak
        ->  nb_setarg(3, Room, Size)
        ;   true
        )
    ;   ( Events < 0 ; \+ memberchk(Kind, Kinds) )
    ->  true
    ;   Events > 0, event(Note, Notes, Numbers, Sequents), foldl(sequent_items, Sequents, Items, Nodes, Fewer)
    ->  emit(Log, Kind, [Numbers|Items]),
        Later is Events - 1,
        nb_setarg(1, Room, Later),
        nb_setarg(2, Room, Fewer)
    ;   nb_setarg(1, Room, -1)
    ).

event(failed(Sequent, Depth), _, [0, Depth], [Sequent]).
event(Note, notes(Numbers, _, _, _, _, _), [Number, Depth], [Sequent, Used|Premises]) :-
    ( Note = tried(Name, Sequent, Used, Premises, Depth) ; Note = proved(Name, Sequent, Used, Premises, Depth) ),
    get_dict(Name, Numbers, Number).
event(rewrote(Name, Before, After, Around), notes(Numbers, _, _, Kinds, Module, _), [Number, 0], Sequents) :-
    get_dict(Name, Numbers, Number),
    (   memberchk(wholes, Kinds) -> foldl(within(Module), Around, After, Whole) ; Whole = After ),
    Sequents = [[] ==> [Before], [] ==> [After], [] ==> [Whole]].

within(Module, among(Connective, Done, Later), Formula, Whole) :-
    reverse(Done, Earlier),
    append(Earlier, [Formula|Later], Operands),
    Module:put_together(Connective, Operands, Whole).

sequent_items(jump(Sequent), Items, Room0, Room) :-
    sequent_items(Sequent, Items, Room0, Room).
sequent_items(Left ==> Right, [OnLeft, OnRight], Room0, Room) :-
    all_postfix(Left, Room0, Room1, OnLeft, []),
    all_postfix(Right, Room1, Room, OnRight, []).

all_postfix([], Room, Room, Items, Items).
all_postfix([Formula|Formulas], Room0, Room, Items, Rest) :-
    postfix(Formula, Room0, Room1, Items, Later),
    all_postfix(Formulas, Room1, Room, Later, Rest).

postfix(Formula, Room0, Room, Items, Rest) :-
    succ(Room1, Room0),
    Formula =.. [Name|Operands],
    number_of(Name, Operands, Number),
    all_postfix(Operands, Room1, Room, Items, [Number|Rest]).

number_of(Name, Operands, Number) :-
    b_getval(ncdp_calculus, notes(_, _, _, _, Module, _)),
    length(Operands, Arity),
    (   Module:connective(Name, Arity, Place) -> Number is -Place
    ;   atom_concat('new ', Digits, Name) -> atom_number(Digits, New), Number is 1_000_000_000 + New
    ;   literal_number(Name, Number)
    ).
