:- encoding(utf8).
:- module(turns, [first_to_finish/3, worked/1, proved/2]).

/** <module> Several searches of one problem, taking turns until one of them finishes

Each runs in a Prolog engine, and so goes on where it paused. Work is counted, not timed, so that a run can be
repeated exactly. Whenever a search proves a larger part than before, it says how many splits are still open around
that part. The fewer they are, the further it has got. A search must wait if it is behind: another has got further, and
with less work. So none leads just because it had more turns.

A lead can mislead, since the second case of a split may be far harder than the first. So a search that is stuck gives
way to one that is steady, which has closed its last splits at about the same cost each.
*/

:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, maplist/3]).
:- use_module(library(lists), [member/2, min_list/2, min_member/2, selectchk/4]).
:- use_module(notes, [log/2]).

:- meta_predicate first_to_finish(2, +, -).

work_of_a_turn(4_000).                          % gates visited: some milliseconds
head_start(3).                                  % turns of the first search, which is all that most problems need
wait_of_one_behind(4).                          % turns of the leader for each of its own, at the least
patience(2, 100_000).                           % stuck is after so many times its last split's work, and so much work
steady_growth(1.6).                             % of the work from one split to the next, at most
spare_stack_cells(20_000, 2_000_000).           % more with each turn, and at most

%!  first_to_finish(:Search, +Strategies, -Result) is semidet.
%   As call(Search, Strategy, Result), for the strategy that is the first to succeed or to fail. Strategies are pairs
%   Strategy-pace(Level, Slowest). A search takes one turn in Level while it is neither behind nor the furthest, and
%   never fewer than one in Slowest.

first_to_finish(Search, Strategies, Result) :-
    nb_getval(tuned_notes, Notes),
    Strategies = [First-_|_],
    setup_call_cleanup(
        maplist(new_runner(Search, Notes, First), Strategies, Runners),
        take_turns(Runners, [], First, Result),
        forall(member(runner(_, _, _, Engine), Runners), engine_destroy(Engine))).

% In runner(Due, Strategy-Pace, Spent, Engine), Due is when its next turn is, and Spent is its work so far.
new_runner(Search, Notes, First, Strategy-Pace, runner(Due, Strategy-Pace, 0, Engine)) :-
    (   Strategy == First -> Due = 0 ; head_start(Turns), work_of_a_turn(Work), Due is Turns * Work ),
    engine_create(finished(Result), run(Search, Notes, Strategy, Result), Engine).

run(Search, Notes, Strategy, Result) :-
    nb_setval(tuned_notes, Notes),
    nb_setval(tuned_work, 0),
    nb_setval(tuned_progress, proved(0, inf)),
    call(Search, Strategy, Result).

% Each of the Records is got(Strategy, Open, Spent): that search got down to so many open splits with so much work.
take_turns(Runners, Records0, Previous, Result) :-
    min_member(Runner, Runners),
    Runner = runner(Due0, Strategy-Pace, Spent0, Engine),
    (   Strategy == Previous -> true ; format(atom(Name), '"~w"', [Strategy]), log(turn, [Name]) ),
    engine_next(Engine, Answer),
    (   Answer = paused(Work, Open)
    ->  Spent is Spent0 + Work,
        Record = got(Strategy, Open, Spent),
        (   memberchk(got(Strategy, Open, _), Records0) -> Records = Records0 ; Records = [Record|Records0] ),
        selectchk(Runner, Runners, runner(Due, Strategy-Pace, Spent, Engine), Updated),
        giving_way(Updated, Records, Stuck),
        (   memberchk(Strategy, Stuck)
        ->  Pace = pace(_, Slowest),
            wait_of_one_behind(Least),
            Wait is min(Slowest, Least)
        ;   exclude(is_of(Stuck), Records, Counting),
            turns_to_wait(Record, Pace, Counting, Wait)
        ),
        Due is Due0 + Wait * Work,
        take_turns(Updated, Records, Strategy, Result)
    ;   Answer = finished(Result)
    ).

is_of(Strategies, got(Strategy, _, _)) :-
    memberchk(Strategy, Strategies).

% The strategies that are stuck, if another one is steady.
giving_way(Runners, Records, Stuck) :-
    findall(Strategy-State,
            ( member(runner(_, Strategy-_, Spent, _), Runners), state(Strategy, Spent, Records, State) ),
            States),
    findall(Strategy, ( memberchk(_-steady, States), member(Strategy-stuck, States) ), Stuck).

state(Strategy, Spent, Records, State) :-
    findall(Open-Work, ( member(got(Strategy, Open, Work), Records), Open \== inf ), [Last, Second, Third|_]),
    work_for_a_split(Second, Last, Latest),
    work_for_a_split(Third, Second, Earlier),
    Last = _-Then,
    patience(Times, Least),
    steady_growth(Growth),
    (   Spent - Then > Times * Latest
    ->  Spent - Then > Least,
        State = stuck
    ;   Latest < Growth * Earlier,
        State = steady
    ).

work_for_a_split(OpenBefore-Before, OpenAfter-After, Work) :-
    Work is (After - Before) / (OpenBefore - OpenAfter).

% The less work another search needed to get further, the longer this one waits.
turns_to_wait(got(Strategy, Open, Spent), pace(Level, Slowest), Records, Wait) :-
    findall(Less, ( member(got(_, Fewer, Less), Records), Fewer < Open, Less < Spent ), Quicker),
    (   min_list(Quicker, Quickest)
    ->  wait_of_one_behind(Least),
        Wait is min(Slowest, Least * Spent // Quickest)
    ;   member(got(Other, AsFar, _), Records), Other \== Strategy, AsFar =< Open
    ->  Wait = Level
    ;   Wait = 1
    ).

%!  worked(+Work) is det.
%   A search says how many gates it has just visited. This may pause it.

worked(Work) :-
    nb_getval(tuned_work, Before),
    Total is Before + Work,
    (   work_of_a_turn(Enough), Total >= Enough
    ->  nb_setval(tuned_work, 0),
        nb_getval(tuned_progress, proved(_, Open)),
        more_spare_stack,
        engine_yield(paused(Total, Open))
    ;   nb_setval(tuned_work, Total)
    ).

% Without room to spare, collecting garbage takes a tenth of the time. But new pages would slow a short search down.
more_spare_stack :-
    spare_stack_cells(More, Most),
    once(prolog_stack_property(global, min_free(Before))),
    Cells is min(Most, Before + More),
    set_prolog_stack(global, min_free(Cells)).

%!  proved(+Size, +Open) is det.
%   A search says that it has proved a part of this size, inside so many splits whose second case is still to come.

proved(Size, Open) :-
    nb_getval(tuned_progress, proved(Largest, Before)),
    (   Size > Largest -> Fewest is min(Open, Before), nb_setval(tuned_progress, proved(Size, Fewest)) ; true ).
