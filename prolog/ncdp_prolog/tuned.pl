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
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(option), [option/3]).
:- use_module(library(ordsets), [ord_union/3]).
:- use_module(analysis).
:- use_module(events, [emit/3]).
:- use_module(gates).

default_cache_bytes(250_000_000).
bytes_beside_a_key(200).                        % what a trie needs for one more entry

%!  countermodel(+Matrix, +Options, -Literals) is semidet.
%   Matrix is false whenever Literals are true. Options are without(Techniques), cache(Bytes), and
%   log(Stream, Lines) for the events that engines/tuned/log.py describes.

countermodel(Matrix, Options, Literals) :-
    option(without(Off), Options, []),
    default_cache_bytes(Default),
    option(cache(Bytes), Options, Default),
    (   memberchk(log(Stream, Lines), Options) -> true ; Lines = 0 ),
    forall(member(Counter, [steps, splits, lemmas_used, lemmas_kept]), nb_setval(Counter, 0)),
    nb_setval(tuned_log_room, Lines),
    b_setval(tuned_run, run(Off, Bytes, Stream)),
    setup_call_cleanup(
        ( trie_new(Young), trie_new(Old), nb_setval(tuned_cache, cache(Young, Old, 0)) ),
        once(( reduced(Matrix, [], Start), falsified(Start, Literals, []) )),
        ( nb_getval(tuned_cache, cache(Last, Earlier, _)), trie_destroy(Last), trie_destroy(Earlier) )).

falsified(Matrix-Pure, Model, Rest) :-
    count(steps),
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
    ;   uses(cache), Matrix \= matrix(_, _, [], _)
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
    ->  once(( member(Literal, Literals), in_part(beta, Matrix, conjunct, [Literal], Model, Rest) ))
    ;   uses(sharing), Top = matrix(Literals), has_complementary_clause(Matrix, Literals)
    ->  log(complementary, []),
        fail
    ;   uses(components), Top = matrix(Literals), components(Matrix, Literals, Components)
    ->  foldl(in_part(component, Matrix, disjunction), Components, Model, Rest)
    ;   ( uses(heuristic) -> heaviest(Matrix, Atom) ; Matrix = matrix(_, [Atom|_], _, _) ),
        count(splits),
        succ(Atom, Negated),
        once(( member(Literal, [Atom,Negated]), assuming(splitting, [Literal], Matrix, Model, Rest) ))
    ).

assuming(Rule, Literals, Matrix, Model, Rest) :-
    maplist(made_true, Literals, Replacements),
    reduced(Matrix, Replacements, Reduced),
    append(Literals, Others, Model),
    logged(Rule, Literals, Reduced, Others, Rest).

made_true(Literal, Literal-1).

in_part(Rule, Matrix, Kind, Literals, Model, Rest) :-
    part(Matrix, Kind, Literals, Part),
    Part = matrix(_, _, Gates, Root)-_,
    logged(Rule, [Root|Gates], Part, Model, Rest).

uses(Technique) :-
    b_getval(tuned_run, run(Off, _, _)),
    \+ memberchk(Technique, Off).

% Each counter is a global variable of that name.
count(Counter) :-
    nb_getval(Counter, Before),
    succ(Before, Count),
    nb_setval(Counter, Count).

% The cache has two generations. When the young one is full, the old one is dropped.

cache_key(Matrix, Key, Order) :-
    (   uses(renaming) -> shape(Matrix, Term, Order) ; Term = Matrix, Order = [] ),
    fast_term_serialized(Term, Key).

cached(Key, Lemma) :-
    nb_getval(tuned_cache, cache(Young, Old, _)),
    (   trie_lookup(Young, Key, Lemma) -> true ; trie_lookup(Old, Key, Lemma) ).

cache(Key, Lemma) :-
    count(lemmas_kept),
    nb_getval(lemmas_kept, Lemma),
    b_getval(tuned_run, run(_, Bytes, _)),
    nb_getval(tuned_cache, cache(Young, Old, Used0)),
    trie_update(Young, Key, Lemma),
    string_length(Key, Length),
    bytes_beside_a_key(Overhead),
    Used is Used0 + Length + Overhead,
    (   2 * Used < Bytes
    ->  nb_setval(tuned_cache, cache(Young, Old, Used))
    ;   trie_destroy(Old),
        trie_new(Empty),
        nb_setval(tuned_cache, cache(Empty, Young, 0))
    ).

logged(Rule, Items, Result, Model, Rest) :-
    (   nb_getval(tuned_log_room, 0)
    ->  falsified(Result, Model, Rest)
    ;   log(Rule, Items),
        (   falsified(Result, Model, Rest) -> log(open, []) ; log(closed, []), fail )
    ).

log(Event, Items) :-
    (   nb_getval(tuned_log_room, Room0), succ(Room, Room0)
    ->  nb_setval(tuned_log_room, Room),
        b_getval(tuned_run, run(_, _, Stream)),
        maplist(as_numbers, Items, Lists),
        emit(Stream, Event, Lists)
    ;   true
    ).

as_numbers(Item, Numbers) :-
    (   Item = gate(Number, and(Literals)) -> Numbers = [Number,Literals]
    ;   Item = gate(Number, iff(A, B)) -> Numbers = [Number,A,B]
    ;   Numbers = Item
    ).

%!  run(+Matrix, +Options, +Log, +Reply) is det.
%   The reply has each count, and `countermodel` if there is one. With the option logged(Lines), there is a log.

run(Matrix, Options, Log, Reply) :-
    option(logged(Lines), Options, 0),
    (   countermodel(Matrix, [log(Log, Lines)|Options], Literals) -> emit(Reply, countermodel, Literals) ; true ),
    forall(member(Counter, [steps, splits, lemmas_used]), ( nb_getval(Counter, Count), emit(Reply, Counter, [Count]) )).
