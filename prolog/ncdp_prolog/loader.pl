:- encoding(utf8).
:- module(ncdp_loader, [load_program/4]).

/** <module> Loading a prover's file unedited, and reporting what is wrong with it

The report has one line for each fact, with tabs between the fields:

    message FIRST_LINE LAST_LINE LINE TEXT    an error in the text that spans these lines
    needs NAME                                dp/1 may reach a predicate of this name
    missing NAME/ARITY                        dp/1 may call it, and it is not defined
*/

:- dynamic loading/0, heard/4.
:- multifile user:message_hook/3.

user:message_hook(Term, Kind, Lines) :-
    loading,
    memberchk(Kind, [error, warning]),
    (   Kind == error -> remember(Term, Lines) ; true ).

% A file that runs a demonstration and halts is still a prover.
:- at_halt(( loading -> cancel_halt(loading) ; true )).

%!  load_program(+PathCodes, +Encoding, +Module, -Report) is det.
%   Load the file into Module, whatever module it declares. One file can be loaded into several.

load_program(PathCodes, Encoding, Module, Report) :-
    atom_codes(Path, PathCodes),
    atomic_list_concat([Path, Module], #, Id),
    retractall(heard(_, _, _, _)),
    set_module(Module:base(system)),
    setup_call_cleanup(
        ( open(Path, read, In, [encoding(Encoding), bom(true)]), assertz(loading) ),
        catch(load_files(Module:Id, [stream(In), module(Module), imports([])]), Error,
              print_message(error, Error)),
        ( retractall(loading), close(In, [force(true)]) )),
    with_output_to(string(Report), report(Module)).

remember(Term, Lines) :-
    (   source_location(_, First) -> true ; First = 0 ),
    (   prolog_load_context(stream, In) -> line_count(In, Last) ; Last = First ),
    (   Term = error(syntax_error(What), Place)
    ->  format(string(Text), "syntax error: ~w", [What]),
        ( compound(Place), arg(2, Place, Line), integer(Line), Line > 0 -> true ; Line = First )
    ;   with_output_to(string(Long), print_message_lines(current_output, '', Lines)),
        normalize_space(string(Text), Long),
        Line = First
    ),
    assertz(heard(First, Last, Line, Text)).

report(Module) :-
    forall(heard(First, Last, Line, Text), format("message\t~d\t~d\t~d\t~w~n", [First, Last, Line, Text])),
    reachable([dp/1], Module, [], Predicates),
    forall(member(Name/_, Predicates), format("needs\t~w~n", [Name])),
    forall(distinct(Missing, missing(Module, Predicates, Missing)), format("missing\t~w~n", [Missing])).

% Any term in a body counts as a call here, which covers maplist/3 and the like.
reachable([], _, Seen, Seen).
reachable([Predicate|Queue], Module, Seen, All) :-
    (   memberchk(Predicate, Seen)
    ->  reachable(Queue, Module, Seen, All)
    ;   findall(Name/Arity,
                (   body(Module, Predicate, Body),
                    sub_term(Term, Body),
                    callable(Term),
                    functor(Term, Name, _, _),
                    current_predicate(Module:Name/Arity)
                ),
                Next, Queue),
        reachable(Next, Module, [Predicate|Seen], All)
    ).

body(Module, Name/Arity, Body) :-
    functor(Head, Name, Arity),
    current_predicate(Module:Name/Arity),
    \+ predicate_property(Module:Head, imported_from(_)),
    catch(clause(Module:Head, Body), error(_, _), fail).

missing(Module, _, dp/1) :-
    \+ current_predicate(Module:dp/1).
missing(Module, Predicates, Name/Arity) :-
    member(Predicate, Predicates),
    body(Module, Predicate, Body),
    called(Body, Goal),
    \+ predicate_property(Module:Goal, defined),
    functor(Goal, Name, Arity).

called(Body, Goal) :-
    callable(Body),
    (   functor(Body, Control, _),
        memberchk(Control, [',', ;, ->, *->, \+])
    ->  arg(_, Body, Part),
        called(Part, Goal)
    ;   Goal = Body
    ).
