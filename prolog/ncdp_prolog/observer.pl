:- encoding(utf8).
:- module(ncdp_observer, [watch/5, run/5, leaves_tails/3]).

/** <module> Running a prover, and watching it from outside

A prover is loaded twice, both times unedited. The plain copy gives true times and inference counts. In the watched
copy, the predicate that makes the steps, usually dp/1, and reduce/4 are wrapped. Its reduce/4 hands the work to the
plain copy, so that only outermost calls are seen and the recursion runs at full speed.

This module uses no library while a prover runs, so that no prover can change what it does.
*/

:- set_module(base(system)).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- use_module(events, [emit/3]).
:- use_module(terms, [input_term/2, literal_number/2, postfix/3]).

shown_elements(2_000).                          % of a matrix in a trace
streamed_elements(1_000_000).                   % of one whose search is compared
probe_inferences(100_000).                      % for a tiny question, whose answer tells a prover's conventions

%!  watch(+Watched, +Plain, +Stepping, +Log, +Reply) is det.
%   Stepping is the name of the predicate whose calls are the steps.

watch(Watched, Plain, Stepping, _, _) :-
    Step =.. [Stepping, Matrix],
    (   home(Watched:Step, StepHome)
    ->  wrap_predicate(StepHome:Step, ncdp, Call, ncdp_observer:seen_step(Matrix, Call))
    ;   true
    ),
    Reduce = reduce(Before, True, _, After),
    (   home(Watched:Reduce, ReduceHome), \+ home(Plain:Reduce, ReduceHome)
    ->  wrap_predicate(ReduceHome:Reduce, ncdp, _, ( Plain:Reduce, ncdp_observer:seen_reduce(Before, True, After) ))
    ;   true
    ).

home(Goal, Home) :-
    predicate_property(Goal, defined),
    predicate_property(Goal, implementation_module(Home)).

%!  run(+Entry, +Input, +Mode, +Log, +Reply) is det.
%   Call Entry on the term for Input, which may be text(Codes). The reply has
%   `succeeded` or `failed`, and by Mode:
%
%   - plain: `inferences` and `microseconds`.
%   - probe: nothing more, and neither of the two if Entry raises an error or takes long.
%   - counted(Logged): `steps`, and as `true` the literal last made true for each atom. When the prover fails these
%     falsify the matrix: an atom assigned on the failing branch is gone from the matrix and never assigned again, and
%     no other atom matters. The first Logged calls are in the log, as engines/prolog/calls.py describes.
%   - streamed: each call is in the log at once, as engines/prolog/stream.py describes.
%   - recorded: the log has what a proof needs, as engines/otten/proof.py describes.

run(Module:Name, text(Codes), Mode, Log, Reply) :-
    !,
    string_codes(Text, Codes),
    (   catch(term_string(Term, Text, [module(Module)]), error(syntax_error(_), _), fail), ground(Term)
    ->  run_as(Mode, Module:Name, Term, Log, Reply)
    ;   throw(ncdp_unreadable)
    ).
run(Entry, Input, Mode, Log, Reply) :-
    input_term(Input, Term),
    run_as(Mode, Entry, Term, Log, Reply).

run_as(plain, Entry, Term, _, Reply) :-
    statistics(cputime, Time0),
    statistics(inferences, Inferences0),
    outcome(Entry, Term, Outcome),
    statistics(inferences, Inferences1),
    statistics(cputime, Time1),
    Inferences is Inferences1 - Inferences0,
    Microseconds is round((Time1 - Time0) * 1_000_000),
    emit(Reply, Outcome, []),
    emit(Reply, inferences, [Inferences]),
    emit(Reply, microseconds, [Microseconds]).
run_as(probe, Entry, Term, _, Reply) :-
    (   briefly(outcome(Entry, Term, Outcome)) -> emit(Reply, Outcome, []) ; true ).
run_as(counted(Logged), Entry, Term, Log, Reply) :-
    trie_new(Assigned),
    nb_setval(ncdp_run, counting(0, Logged, Assigned, Log)),
    b_setval(ncdp_call, call(0, [])),
    outcome(Entry, Term, Outcome),
    nb_getval(ncdp_run, counting(Steps, _, _, _)),
    findall(Literal, trie_gen(Assigned, _, Literal), Literals),
    trie_destroy(Assigned),
    emit(Reply, Outcome, []),
    emit(Reply, steps, [Steps]),
    emit(Reply, true, Literals).
run_as(streamed, Entry, Term, Log, Reply) :-
    nb_setval(ncdp_run, streaming(Log)),
    b_setval(ncdp_call, call(0, [])),
    outcome(Entry, Term, Outcome),
    emit(Reply, Outcome, []).
run_as(recorded, Entry, Term, Log, Reply) :-
    nb_setval(ncdp_run, recording(Log)),
    b_setval(ncdp_call, call(0, [Term-[]])),
    outcome(Entry, Term, Outcome),
    emit(Reply, Outcome, []).

outcome(Entry, Term, Outcome) :-
    (   call(Entry, Term) -> Outcome = succeeded ; Outcome = failed ).

briefly(Goal) :-
    probe_inferences(Limit),
    catch(call_with_inference_limit(Goal, Limit, Result), _, fail),
    Result \== inference_limit_exceeded,
    !.

%!  leaves_tails(+Module, +Log, +Reply) is det.
%   The reply is `succeeded` if this reduce/4 leaves a literal as a list's tail, as Otten's does.

leaves_tails(Module, _, Reply) :-
    (   briefly(Module:reduce([[a,b],[c,d]], c, -c, Reduced)), Reduced == [[a,b]|d]
    ->  emit(Reply, succeeded, [])
    ;   true
    ).

% The backtrackable global ncdp_call is call(Number, Reductions): the current call, and as pairs Matrix-Literals its
% matrix and what reduce/4 has made of that.

seen_step(Matrix, Call) :-
    nb_getval(ncdp_run, Run),
    (   Run = recording(Log) -> recorded_step(Log, Matrix, Call)
    ;   Run = streaming(Log) -> streamed_step(Log, Matrix, Call)
    ;   counted_step(Run, Matrix, Call)
    ).

seen_reduce(Before, True, After) :-
    nb_getval(ncdp_run, Run),
    (   \+ literal_number(True, _) -> true
    ;   ( Run = recording(_) ; Run = streaming(_) ) -> remember_reduction(Before, True, After)
    ;   counted_reduce(Run, Before, True, After)
    ).

counted_step(Run, Matrix, Call) :-
    Run = counting(Before, Logged, _, Log),
    succ(Before, Number),
    nb_setarg(1, Run, Number),
    (   Number > Logged -> Call ; logged_step(Log, Number, Matrix, Call) ).

logged_step(Log, Number, Matrix, Call) :-
    b_getval(ncdp_call, Caller),
    Caller = call(Parent, Reductions),
    (   reduction(Reductions, Matrix, Literals) -> true ; Literals = [] ),
    shown(Matrix, Items),
    emit(Log, call, [Number, Parent, Literals, Items]),
    b_setval(ncdp_call, call(Number, [Matrix-[]])),
    (   Call *-> emit(Log, exit, [Number]) ; emit(Log, fail, [Number]), fail ),
    b_setval(ncdp_call, Caller).

counted_reduce(counting(Steps, Logged, Assigned, Log), Before, True, After) :-
    literal_number(True, Literal),
    Variable is abs(Literal),
    trie_update(Assigned, Variable, Literal),
    (   ( Logged =:= 0 ; Steps > Logged )
    ->  true
    ;   remember_reduction(Before, True, After),
        b_getval(ncdp_call, call(Number, _)),
        (   has_unit(Before, Variable) -> IsUnit = 1 ; IsUnit = 0 ),
        (   occurs(Before, True) -> Occurs = 1 ; Occurs = 0 ),
        shown(Before, BeforeItems),
        shown(After, AfterItems),
        emit(Log, reduce, [Number, Literal, IsUnit, Occurs, BeforeItems, AfterItems])
    ).

shown(Matrix, Items) :-
    shown_elements(Room),
    postfix(Matrix, Room, Items).

has_unit(Matrix, Variable) :-
    nonvar(Matrix),
    Matrix = [Clause|Clauses],
    (   nonvar(Clause), Clause = [Only|Rest], Rest == [], literal_number(Only, Literal), Variable =:= abs(Literal)
    ->  true
    ;   has_unit(Clauses, Variable)
    ).

occurs(Term, Literal) :-
    (   Term == Literal -> true
    ;   nonvar(Term), Term = [Head|Tail], ( occurs(Head, Literal) -> true ; occurs(Tail, Literal) )
    ).

% Here the current call is known by its depth.

streamed_step(Log, Matrix, Call) :-
    b_getval(ncdp_call, Caller),
    Caller = call(Depth, Reductions),
    (   reduction(Reductions, Matrix, Literals) -> true ; Literals = [] ),
    (   Literals = [Literal], reduction_source(Reductions, Source), Variable is abs(Literal), has_unit(Source, Variable)
    ->  IsUnit = 1
    ;   IsUnit = 0
    ),
    streamed_elements(Room),
    postfix(Matrix, Room, Items),
    emit(Log, call, [Depth, Literals, IsUnit, Items]),
    flush_output(Log),
    succ(Depth, Deeper),
    b_setval(ncdp_call, call(Deeper, [Matrix-[]])),
    Call,
    b_setval(ncdp_call, Caller).

reduction_source([Matrix-Literals|Reductions], Source) :-
    (   Literals == [] -> Source = Matrix ; reduction_source(Reductions, Source) ).

recorded_step(Log, Matrix, Call) :-
    b_getval(ncdp_call, Caller),
    Caller = call(_, Reductions),
    (   reduction(Reductions, Matrix, Literals)
    ->  emit(Log, assume, Literals)
    ;   current_prolog_flag(max_tagged_integer, Room),
        postfix(Matrix, Room, Items),
        emit(Log, enter, Items)
    ),
    b_setval(ncdp_call, call(0, [Matrix-[]])),
    (   Call -> emit(Log, closed, []) ; emit(Log, open, []), fail ),
    b_setval(ncdp_call, Caller).

remember_reduction(Before, True, After) :-
    b_getval(ncdp_call, call(Number, Reductions)),
    (   reduction(Reductions, Before, Literals)
    ->  literal_number(True, Literal),
        b_setval(ncdp_call, call(Number, [After-[Literal|Literals]|Reductions]))
    ;   true
    ).

reduction([Known-Literals0|Reductions], Matrix, Literals) :-
    (   Known == Matrix -> Literals = Literals0 ; reduction(Reductions, Matrix, Literals) ).
