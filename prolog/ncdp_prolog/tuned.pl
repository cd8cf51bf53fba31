:- encoding(utf8).
:- module(tuned, [countermodel/3, run/4]).

/** <module> A tuned non-clausal Davis-Putnam procedure

Otten's procedure, with what he asks for in his conclusion: a better choice of literal, and optimizations
carried over from clausal provers. gates.pl describes its matrices. The search looks for a countermodel, so it
fails on a valid matrix, and backtracking frees all that the proof has built.

    ?- countermodel(matrix(8, [2,4], [gate(6, and([2,5]))], 7), [], Literals).      % p => q
    Literals = [2, 5].
*/

:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, maplist/3]).
:- use_module(library(lists), [append/2, append/3, last/2, member/2]).
:- use_module(library(option), [option/3]).
:- use_module(library(ordsets), [ord_union/3]).
:- use_module(analysis).
:- use_module(events, [emit/3]).
:- use_module(gates).
:- use_module(notes).
:- use_module(propagation).
:- use_module(renaming).
:- use_module(turns).

%!  countermodel(+Matrix, +Options, -Literals) is semidet.
%   Matrix is false whenever Literals are true. Options are without(Techniques), cache(Bytes), sweep(Atoms) for the
%   order of that strategy, and log(Stream, Lines) for the events that engines/tuned/log.py describes.

countermodel(Matrix, Options, Literals) :-
    option(without(Off), Options, []),
    option(sweep(Order), Options, []),
    strategies(Off, Strategies),
    maplist(with_pace(Order), Strategies, Paced),
    with_notes(Options, first_to_finish(search(Matrix, Off, Order), Paced, Literals)).

% Without the heuristic, atoms are split in their order. The other strategies live on the cache.
strategies(Off, Strategies) :-
    (   memberchk(heuristic, Off) -> Strategies = [in_order]
    ;   memberchk(cache, Off) -> Strategies = [heuristic]
    ;   exclude(among(Off), [heuristic, symmetry, sweep], Strategies)
    ).

among(Items, Item) :-
    memberchk(Item, Items).

% Where `symmetry` does not lead, it only repeats the others' work with a dearer key. A sweep with a short boundary
% is often behind until the cache has filled, and then overtakes the others.
with_pace(SweepOrder, Strategy, Strategy-Pace) :-
    (   Strategy == symmetry -> Pace = pace(2, 16)
    ;   Strategy == sweep, SweepOrder \== [] -> Pace = pace(1, 3)
    ;   Pace = pace(1, 16)
    ).

% The global variables of a search are those that backtracking restores.
search(Matrix, Off, Order, Strategy, Literals) :-
    reduced(Matrix, [], Start-Pure),
    clause_index(Start, Index),
    b_setval(techniques_off, Off),
    b_setval(strategy, Strategy),
    b_setval(sweep_order, Order),
    b_setval(clause_index, Index),
    b_setval(open_splits, 0),
    b_setval(clause_in_hand, none),
    once(falsified(Start-Pure, Literals, [])).

falsified(Matrix-Pure, Model, Rest) :-
    count(steps),
    visit(Matrix, 1),
    top(Matrix, Top),
    (   Top == true
    ->  fail
    ;   Top == false
    ->  Model = Rest
    ;   uses(unit), Top = matrix(Literals), units(Matrix, Literals, Units), Units \== []
    ->  ( uses(pure) -> ord_union(Units, Pure, Forced) ; Forced = Units ),
        assuming(unit, Forced, Matrix, Model, Rest)
    ;   uses(pure), Pure \== []
    ->  assuming(pure, Pure, Matrix, Model, Rest)
    ;   uses(sharing), equal_gates(Matrix, Pairs), Pairs \== []
    ->  reduced(Matrix, Pairs, Merged),
        falsified(Merged, Model, Rest)
    ;   uses(cache), Matrix \= matrix(_, _, [], _), \+ amid_a_clause(Matrix)
    ->  cache_key(Matrix, Key, Order),
        (   cached(Key, Lemma)
        ->  count(lemmas_used),
            log(lemma, [Lemma|Order]),
            fail
        ;   divided(Top, Matrix, Model, Rest)
        ->  true
        ;   cache(Key, Lemma),
            log(keep, [Lemma|Order]),
            fail
        )
    ;   divided(Top, Matrix, Model, Rest)
    ).

divided(Top, Matrix, Model, Rest) :-
    (   uses(beta), Top = conjunction(Literals)
    ->  once(( member(Literal, Literals), in_conjunct(Matrix, Literal, Model, Rest) ))
    ;   uses(sharing), Top = matrix(Literals), has_complementary_clause(Matrix, Literals)
    ->  log(complementary, []),
        fail
    ;   b_getval(strategy, Strategy),
        chosen(Strategy, Matrix, First),
        count(splits),
        Second is First xor 1,
        once(( open_a_split, assuming(splitting, [First], Matrix, Model, Rest)
             ; assuming(splitting, [Second], Matrix, Model, Rest)
             ; note_progress(Matrix), fail
             ))
    ).

%!  chosen(+Strategy, +Matrix, -Literal) is det.
%   The literal to make true first. `symmetry` stays with a longest clause until that is gone: where the literals of
%   a clause play one role, each of them leaves a renaming of the same matrix.

chosen(heuristic, Matrix, Atom) :-
    visit(Matrix, 1),
    heaviest(Matrix, Atom).
chosen(in_order, matrix(_, [Atom|_], _, _), Atom).
chosen(sweep, Matrix, Atom) :-
    Matrix = matrix(_, Atoms, _, _),
    b_getval(sweep_order, Order),
    (   append(_, [Atom|Later], Order), memberchk(Atom, Atoms)
    ->  b_setval(sweep_order, Later)
    ;   chosen(in_order, Matrix, Atom)
    ).
chosen(symmetry, Matrix, Literal) :-
    (   ( b_getval(clause_in_hand, Gate) ; longest_gate(Matrix, Gate) ), first_operand(Matrix, Gate, Operand)
    ->  b_setval(clause_in_hand, Gate),
        Literal is Operand xor 1
    ;   chosen(in_order, Matrix, Literal)
    ).

% Such a matrix is seldom met again, and its key would take half of the strategy's time.
amid_a_clause(Matrix) :-
    b_getval(clause_in_hand, Gate),
    Gate \== none,
    first_operand(Matrix, Gate, _).

cache_key(Matrix, Key, Order) :-
    (   \+ uses(renaming) -> Term = Matrix, Order = []
    ;   b_getval(strategy, symmetry) -> visit(Matrix, 2), roles(Matrix, Term, Order)
    ;   visit(Matrix, 1), shape(Matrix, Term, Order)
    ),
    fast_term_serialized(Term, Key).

% The matrix is built once, for the literals and all that they force. If they close it, it is not built at all.
assuming(Rule, Literals, Matrix, Model, Rest) :-
    (   uses(unit) -> b_getval(clause_index, Index), forced(Index, Literals, Rounds) ; Rounds = [] ),
    (   last(Rounds, closed)
    ->  count(steps),
        Outcome = fail
    ;   append([Literals|Rounds], True),
        maplist(made_true, True, Replacements),
        reduced(Matrix, Replacements, Reduced),
        append(True, Others, Model),
        Outcome = falsified(Reduced, Others, Rest)
    ),
    logged(Rule, Literals, after_units(Rounds, Outcome)).

made_true(Literal, Literal-1).

after_units(Rounds, Goal) :-
    (   is_logging, Rounds = [Round|Later], Round \== closed -> logged(unit, Round, after_units(Later, Goal)) ; call(Goal) ).

in_conjunct(Matrix, Literal, Model, Rest) :-
    conjunct(Matrix, Literal, Part),
    Part = matrix(_, _, Gates, Root)-_,
    logged(beta, [Root|Gates], falsified(Part, Model, Rest)).

logged(Rule, Items, Goal) :-
    (   is_logging
    ->  log(Rule, Items),
        (   call(Goal) -> log(open, []) ; log(closed, []), fail )
    ;   call(Goal)
    ).

uses(Technique) :-
    b_getval(techniques_off, Off),
    \+ memberchk(Technique, Off).

open_a_split :-
    b_getval(open_splits, Before),
    succ(Before, Open),
    b_setval(open_splits, Open).

note_progress(matrix(_, Atoms, _, _)) :-
    length(Atoms, Count),
    b_getval(open_splits, Open),
    proved(Count, Open).

visit(matrix(_, _, Gates, _), Passes) :-
    length(Gates, Count),
    Work is Passes * Count,
    worked(Work).

%!  run(+Matrix, +Options, +Log, +Reply) is det.
%   The reply has each count, and `countermodel` if there is one. With the option logged(Lines), there is a log.

run(Matrix, Options, Log, Reply) :-
    option(logged(Lines), Options, 0),
    (   countermodel(Matrix, [log(Log, Lines)|Options], Literals) -> emit(Reply, countermodel, Literals) ; true ),
    forall(member(Counter, [steps, splits, lemmas_used]), ( counted(Counter, Count), emit(Reply, Counter, [Count]) )).
