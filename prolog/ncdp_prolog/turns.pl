:- encoding(utf8).
:- module(turns, [first_to_finish/3, worked/2]).

/** <module> Several searches of one problem, taking turns until one of them finishes

Each runs in a Prolog engine, and so goes on where it paused. Work is counted, not timed, so that a run can be
repeated exactly. The search that has the fewest splits open promises the smallest tree, and gets most of the turns.
*/

:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2, min_member/2, selectchk/4]).
:- use_module(notes, [log/2]).

:- meta_predicate first_to_finish(2, +, -).

work_of_a_turn(10_000).                         % gates visited: about a hundredth of a second
head_start(3).                                  % turns of the first search, which is all that most problems need
turns_of_the_favourite(8).                      % for each turn of another search

%!  first_to_finish(:Search, +Strategies, -Result) is semidet.
%   As call(Search, Strategy, Result), for the strategy that is the first to succeed or to fail.

first_to_finish(Search, Strategies, Result) :-
    nb_getval(tuned_notes, Notes),
    Strategies = [First|_],
    setup_call_cleanup(
        maplist(new_runner(Search, Notes, First), Strategies, Runners),
        take_turns(Runners, First, Result),
        forall(member(runner(_, _, _, Engine), Runners), engine_destroy(Engine))).

% In runner(Due, Strategy, Open, Engine), Due is when its next turn is, and Open its latest number of open splits.
new_runner(Search, Notes, First, Strategy, runner(Due, Strategy, 0, Engine)) :-
    (   Strategy == First -> Due = 0 ; head_start(Turns), work_of_a_turn(Work), Due is Turns * Work ),
    engine_create(finished(Result), run(Search, Notes, Strategy, Result), Engine).

run(Search, Notes, Strategy, Result) :-
    nb_setval(tuned_notes, Notes),
    nb_setval(tuned_turn, turn(0, 0)),
    call(Search, Strategy, Result).

take_turns(Runners, Previous, Result) :-
    min_member(Runner, Runners),
    Runner = runner(Due0, Strategy, _, Engine),
    (   Strategy == Previous -> true ; format(atom(Name), '"~w"', [Strategy]), log(turn, [Name]) ),
    engine_next(Engine, Answer),
    (   Answer = paused(Work, Open)
    ->  (   member(runner(_, Other, Fewer, _), Runners), Other \== Strategy, Fewer > 0, Fewer < Open
        ->  turns_of_the_favourite(Wait)
        ;   Wait = 1
        ),
        Due is Due0 + Wait * Work,
        selectchk(Runner, Runners, runner(Due, Strategy, Open, Engine), Updated),
        take_turns(Updated, Strategy, Result)
    ;   Answer = finished(Result)
    ).

%!  worked(+Work, +Open) is det.
%   A search says how many gates it has just visited, and how many splits it has open. This may pause it.

worked(Work, Open) :-
    nb_getval(tuned_turn, turn(Before, MostBefore)),
    Total is Before + Work,
    Most is max(MostBefore, Open),
    (   work_of_a_turn(Enough), Total >= Enough
    ->  nb_setval(tuned_turn, turn(0, 0)),
        engine_yield(paused(Total, Most))
    ;   nb_setval(tuned_turn, turn(Total, Most))
    ).
