:- encoding(utf8).
:- module(ncdp_loader, [load_program/6]).

/** <module> Loading a prover's file unedited, and reporting what is wrong with it

The reply has these events:

    file [Path]                                 it was loaded, or looked for in vain
    message [Path, First, Last, Line, Text]     an error in the text that spans the lines First to Last
    needs [Name, Arity]                         the entry may reach this predicate
    missing [Name, Arity]                       the entry may call it, and it is not defined
    recursive []                                the entry may reach itself
    bundled []                                  the files are only parts, and were laid over the bundled program
    idle [Depth]                                the file with so many above it replaces nothing
*/

:- set_module(base(system)).
:- use_module(library(apply), [foldl/5]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module(events, [emit/3]).

:- dynamic loading/3.                           % loading(Module, Copy, Reply)
:- dynamic copied/3.                            % copied(Path, Importer, Module), in the second copy
:- multifile user:message_hook/3, user:prolog_load_file/2.

user:message_hook(Term, Kind, Lines) :-
    loading(_, _, Reply),
    memberchk(Kind, [error, warning]),
    (   Kind == error -> report_error(Term, Lines, Reply) ; true ).

user:prolog_load_file(Importer:Spec, Options) :-
    loading(Module, Copy, Reply),
    \+ memberchk(stream(_), Options),
    (   absolute_file_name(Spec, Path, [file_type(prolog), access(read), file_errors(fail)])
    ->  is_users(Path),
        report_file(Path, Reply),
        Copy == second,
        load_again(Path, Importer, Module, Options)
    ;   report_absent(Spec, Reply),
        fail
    ).

% A file that runs a demonstration and halts is still a prover.
:- at_halt(( loading(_, _, _) -> cancel_halt(loading) ; true )).

%!  load_program(+Sources, +Module, +Copy, +Entry, +Log, +Reply) is det.
%   Load the first of the Sources into Module, whatever module it declares, and lay it over the others. A source is
%   file(PathCodes), or text(PathCodes, Codes) for text that stands for that file. Copy is `first` or `second`. Entry
%   is the name of a predicate of arity 1.

load_program(Sources, Module, Copy, Entry, _, Reply) :-
    foldl(load_layer(Copy, Reply), Sources, Given, Module, Beneath),
    (   Entry == dp, \+ replaces(Given, dp/1, _), replaces(Given, _, _)
    ->  module_property(ncdp_loader, file(Own)),
        absolute_file_name('otten.pl', Path, [relative_to(Own)]),
        atom_codes(Path, Codes),
        load_layer(Copy, Reply, file(Codes), Bundled, Beneath, _),
        append(Given, [Bundled], Layers),
        emit(Reply, bundled, [])
    ;   Layers = Given
    ),
    forall(idle(Layers, Entry, Depth), emit(Reply, idle, [Depth])),
    lay_over(Layers),
    report_predicates(Module, Entry, Reply).

% Each layer has a module of its own, so that each keeps its own helpers.
load_layer(Copy, Reply, Source, Module, Module, Beneath) :-
    atom_concat(Module, '_beneath', Beneath),
    set_module(Module:base(system)),
    op(1, fx, Module:($)),                      % as in plain swipl, where it belongs to the module user
    setup_call_cleanup(
        assertz(loading(Module, Copy, Reply)),
        catch(load_source(Source, Module, Id), Error, print_message(error, Error)),
        retractall(loading(_, _, _))),
    forall(( ( nonvar(Id), File = Id ; source_file(File), is_users(File) ), included(File, Path) ),
           report_file(Path, Reply)).

load_source(Source, Module, Id) :-
    arg(1, Source, PathCodes),
    atom_codes(Path, PathCodes),
    atomic_list_concat([Path, Module], #, Id),
    setup_call_cleanup(
        (   Source = text(_, Codes)
        ->  open_string(Codes, In), set_stream(In, file_name(Path))
        ;   open(Path, read, In, [encoding(utf8), bom(true)])
        ),
        load_files(Module:Id, [stream(In), module(Module), imports([])]),
        close(In, [force(true)])).

% Prolog keeps one copy of each file. The second copy of a prover needs its own, under other names.
load_again(Path, Importer, Module, Options) :-
    (   copied(Path, Importer, _)
    ->  true
    ;   atomic_list_concat([Path, Module, Importer], #, Id),
        assertz(copied(Path, Importer, Id)),
        (   memberchk(imports(Imports), Options) -> true ; Imports = all ),
        (   source_file_property(Path, module(_)) -> Renaming = [module(Id), imports(Imports)] ; Renaming = [] ),
        setup_call_cleanup(open(Path, read, In, [bom(true)]),
                           load_files(Importer:Id, [stream(In)|Renaming]),
                           close(In, [force(true)]))
    ).

included(File, Path) :-
    source_file_property(File, includes(Included, _)),
    (   Path = Included ; Included \== File, included(Included, Path) ).

is_users(Path) :-
    current_prolog_flag(home, Home),
    module_property(ncdp_loader, file(Own)),
    file_directory_name(Own, OwnFolder),
    \+ sub_atom(Path, 0, _, _, Home),
    \+ file_directory_name(Path, OwnFolder).

report_file(Path, Reply) :-
    atom_codes(Path, Codes),
    emit(Reply, file, [Codes]).

report_absent(Spec, Reply) :-
    forall(( \+ Spec = library(_),
             member(Extension, ['', pl]),
             absolute_file_name(Spec, Path, [extensions([Extension]), file_errors(fail)])
           ),
           report_file(Path, Reply)).

report_error(Term, Lines, Reply) :-
    (   source_location(_, First) -> true ; First = 0 ),
    (   prolog_load_context(stream, In) -> line_count(In, Last) ; Last = First ),
    (   nonvar(In), stream_property(In, file_name(Path)) -> true ; Path = '' ),
    (   Term = error(syntax_error(What), Place)
    ->  format(codes(Text), "syntax error: ~w", [What]),
        ( compound(Place), arg(2, Place, Line), integer(Line), Line > 0 -> true ; Line = First )
    ;   with_output_to(string(Long), print_message_lines(current_output, '', Lines)),
        normalize_space(codes(Text), Long),
        Line = First
    ),
    (   Term = error(existence_error(source_sink, Spec), _) -> report_absent(Spec, Reply) ; true ),
    atom_codes(Path, PathCodes),
    emit(Reply, message, [PathCodes, First, Last, Line, Text]).

% One of the Layers defines a predicate that a part may replace. Otten's distributed program calls selLit selectLit.
replaces(Layers, Name/Arity, Home) :-
    member(Name/Arity, [dp/1, reduce/4, selLit/3, selectLit/3]),
    functor(Head, Name, Arity),
    member(Layer, Layers),
    defined(Layer:Head, Home).

% A layer that has others beneath it, and neither replaces anything in them nor brings the entry.
idle(Layers, Entry, Depth) :-
    append(Above, [Layer, Next|Rest], Layers),
    \+ ( replaces([Layer], Predicate, _), replaces([Next|Rest], Predicate, _) ),
    \+ ( functor(Head, Entry, 1), defined(Layer:Head, _) ),
    length(Above, Depth).

% The topmost definition of each replaceable predicate serves all layers, and a layer can call all that is beneath it.
lay_over(Layers) :-
    findall(Predicate-Home, replaces(Layers, Predicate, Home), Definitions),
    forall(( member(Predicate-Home, Definitions), memberchk(Predicate-Top, Definitions), Home \== Top ),
           ( abolish(Home:Predicate), Top:export(Predicate), Home:import(Top:Predicate) )),
    forall(append(_, [Layer, Beneath|_], Layers), add_import_module(Layer, Beneath, start)).

defined(Module:Head, Home) :-
    predicate_property(Module:Head, defined),
    predicate_property(Module:Head, implementation_module(Home)),
    module_property(Home, class(user)).

report_predicates(Module, Entry, Reply) :-
    functor(Head, Entry, 1),
    (   defined(Module:Head, Home)
    ->  findall(Callee, callee(Home:Entry/1, Callee), Callees),
        reachable(callee, Callees, [], Reached),
        (   memberchk(Home:Entry/1, Reached) -> emit(Reply, recursive, []) ; true ),
        Needed = [Home:Entry/1|Reached],
        forall(member(_:Predicate, Needed), report_predicate(needs, Predicate, Reply)),
        reachable(sure_callee, [Home:Entry/1], [], Called),
        forall(distinct(Missing, missing(Called, Missing)), report_predicate(missing, Missing, Reply))
    ;   report_predicate(missing, Entry/1, Reply)
    ).

report_predicate(Event, Name/Arity, Reply) :-
    format(codes(Codes), "~w", [Name]),
    emit(Reply, Event, [Codes, Arity]).

reachable(_, [], Seen, Seen).
reachable(Calls, [Predicate|Queue], Seen, All) :-
    (   memberchk(Predicate, Seen)
    ->  reachable(Calls, Queue, Seen, All)
    ;   findall(Callee, call(Calls, Predicate, Callee), Next, Queue),
        reachable(Calls, Next, [Predicate|Seen], All)
    ).

sure_callee(Module:Predicate, Home:Name/Arity) :-
    body(Module:Predicate, Body),
    called(Module, Body, Goal),
    defined(Module:Goal, Home),
    functor(Goal, Name, Arity).

% Any term in a body counts as a call here, which covers maplist/3 and the like.
callee(Module:Predicate, Home:Name/Arity) :-
    body(Module:Predicate, Body),
    sub_term(Term, Body),
    callable(Term),
    functor(Term, Name, _, _),
    default_module(Module, Visible),
    Visible \== system,
    current_predicate(Visible:Name/Arity),
    functor(Head, Name, Arity),
    defined(Module:Head, Home).

body(Module:Name/Arity, Body) :-
    functor(Head, Name, Arity),
    catch(clause(Module:Head, Body), error(_, _), fail).

missing(Predicates, Name/Arity) :-
    member(Module:Predicate, Predicates),
    body(Module:Predicate, Body),
    called(Module, Body, Goal),
    \+ predicate_property(Module:Goal, defined),
    functor(Goal, Name, Arity).

% The body itself, and the goals inside it if it is a conjunction, a call of maplist/3 or the like.
called(Module, Body, Goal) :-
    callable(Body),
    Body \= _:_,
    (   Goal = Body
    ;   predicate_property(Module:Body, meta_predicate(Modes)),
        arg(Place, Modes, Added),
        integer(Added),
        arg(Place, Body, Closure),
        callable(Closure),
        Closure \= _:_,
        Closure =.. Parts,
        length(Further, Added),
        append(Parts, Further, All),
        Inner =.. All,
        called(Module, Inner, Goal)
    ).
