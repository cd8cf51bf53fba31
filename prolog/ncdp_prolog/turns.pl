:- encoding(utf8).
:- module(turns, [first_to_finish/3, worked/2]).

/** <module> Several searches of one problem, taking turns until one of them finishes

Each runs in a Prolog engine, and so goes on where it paused. Work is counted, not timed, so that a run can be
repeated exactly. The search that has the fewest splits open promises the smallest tree, and gets most of the turns.
That promise means little at first, so the turns begin as equal shares.
*/

:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [member/2, min_member/2, selectchk/4]).
:- use_module(notes, [log/2]).

:- meta_predicate first_to_finish(2, +, -).

work_of_a_turn(4_000).                          % gates visited: some milliseconds
head_start(5).                                  % turns of the first search, which is all that most problems need
turns_of_the_favourite(5, 25).                  % for each turn of another search: at least, and at most
turns_for_more_patience(3).                     % after so many, a search can be made to wait for one more
spare_stack_cells(2_000_000).                   % with fewer, collecting garbage takes a tenth of the time

%!  first_to_finish(:Search, +Strategies, -Result) is semidet.
%   As call(Search, Strategy, Result), for the strategy that is the first to succeed or to fail.

first_to_finish(Search, Strategies, Result) :-
    nb_getval(tuned_notes, Notes),
    Strategies = [First|_],
    setup_call_cleanup(
        maplist(new_runner(Search, Notes, First), Strategies, Runners),
        take_turns(Runners, First, Result),
        forall(member(runner(_, _, _, Engine), Runners), engine_destroy(Engine))).

% In runner(Due, Strategy, Open, Engine), Due is when its next turn is, and Open a running mean of its open splits.
new_runner(Search, Notes, First, Strategy, runner(Due, Strategy, 0, Engine)) :-
    (   Strategy == First -> Due = 0 ; head_start(Turns), work_of_a_turn(Work), Due is Turns * Work ),
    engine_create(finished(Result), run(Search, Notes, Strategy, Result), Engine).

run(Search, Notes, Strategy, Result) :-
    nb_setval(tuned_notes, Notes),
    nb_setval(tuned_turn, turn(0, 0)),
    call(Search, Strategy, Result).

take_turns(Runners, Previous, Result) :-
    min_member(Runner, Runners),
    Runner = runner(Due0, Strategy, Open0, Engine),
    (   Strategy == Previous -> true ; format(atom(Name), '"~w"', [Strategy]), log(turn, [Name]) ),
    engine_next(Engine, Answer),
    (   Answer = paused(Work, Latest)
    ->  (   Open0 =:= 0 -> Open = Latest ; Open is (Open0 + Latest) / 2 ),
        foldl(wait_for(Strategy, Open), Runners, 1, Wait),
        patience(Due0, Patience),
        Due is Due0 + min(Wait, Patience) * Work,
        selectchk(Runner, Runners, runner(Due, Strategy, Open, Engine), Updated),
        take_turns(Updated, Strategy, Result)
    ;   Answer = finished(Result)
    ).

patience(Due, Patience) :-
    work_of_a_turn(Work),
    turns_for_more_patience(Turns),
    Patience is 1 + Due // (Turns * Work).

% The further another search is ahead, the longer this one waits. One that has not split yet is not ahead.
wait_for(Strategy, Open, runner(_, Other, Fewer, _), Wait0, Wait) :-
    (   Other \== Strategy, Fewer > 0, Fewer < Open
    ->  turns_of_the_favourite(Least, Most),
        Wait is max(Wait0, min(Most, Least + 2 * truncate(Open - Fewer)))
    ;   Wait = Wait0
    ).

%!  worked(+Work, +Open) is det.
%   A search says how many gates it has just visited, and how many splits it has open. This may pause it.

worked(Work, Open) :-
    nb_getval(tuned_turn, turn(Before, MostBefore)),
    Total is Before + Work,
    Most is max(MostBefore, Open),
    (   work_of_a_turn(Enough), Total >= Enough
    ->  nb_setval(tuned_turn, turn(0, 0)),
        spare_stack_cells(Cells),
        set_prolog_stack(global, min_free(Cells)),
        engine_yield(paused(Total, Most))
    ;   nb_setval(tuned_turn, turn(Total, Most))
    ).
