:- encoding(utf8).
:- module(notes, [with_notes/2, count/1, counted/2, cached/2, cache/2, is_logging/0, log/2]).

/** <module> What the tuned prover's searches share: the counters, the cache of valid matrices, and the log

Each search runs in a Prolog engine, and engines share no global variables. So what changes is kept in a trie, which
each search finds in its own global variable `tuned_notes`.
*/

:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(option), [option/3]).
:- use_module(events, [emit/3]).

:- meta_predicate with_notes(+, 0).

default_cache_bytes(250_000_000).
bytes_beside_a_key(200).                        % what a trie needs for one more entry

%!  with_notes(+Options, :Goal) is semidet.
%   Call Goal once, with new notes. Its counts can still be read afterwards.

with_notes(Options, Goal) :-
    default_cache_bytes(Default),
    option(cache(Bytes), Options, Default),
    (   memberchk(log(Stream, Lines), Options) -> true ; Stream = none, Lines = 0 ),
    trie_new(Notes),
    nb_setval(tuned_notes, Notes),
    trie_new(Young),
    trie_new(Old),
    forall(member(Name-Value, [young-Young, old-Old, cache_bytes-Bytes, stream-Stream, log_room-Lines]),
           note(Name, Value)),
    call_cleanup(once(Goal), forall(member(Name, [young, old]), ( counted(Name, Trie), trie_destroy(Trie) ))).

note(Name, Value) :-
    nb_getval(tuned_notes, Notes),
    trie_update(Notes, Name, Value).

%!  counted(+Name, -Value) is det.
%   What was never noted is 0.

counted(Name, Value) :-
    nb_getval(tuned_notes, Notes),
    (   trie_lookup(Notes, Name, Known) -> Value = Known ; Value = 0 ).

count(Counter) :-
    counted(Counter, Before),
    succ(Before, Count),
    note(Counter, Count).

%!  cached(+Key, -Lemma) is semidet.
%!  cache(+Key, -Lemma) is det.
%   Lemmas are numbered. The cache has two generations. When the young one is full, the old one is dropped.

cached(Key, Lemma) :-
    member(Generation, [young, old]),
    counted(Generation, Trie),
    trie_lookup(Trie, Key, Lemma),
    !.

cache(Key, Lemma) :-
    count(lemmas_kept),
    maplist(counted, [lemmas_kept, young, old, young_bytes, cache_bytes], [Lemma, Young, Old, Used0, Bytes]),
    trie_update(Young, Key, Lemma),
    string_length(Key, Length),
    bytes_beside_a_key(Overhead),
    Used is Used0 + Length + Overhead,
    (   2 * Used < Bytes
    ->  note(young_bytes, Used)
    ;   trie_destroy(Old),
        trie_new(Empty),
        note(young, Empty),
        note(old, Young),
        note(young_bytes, 0)
    ).

is_logging :-
    \+ counted(log_room, 0).

%!  log(+Event, +Items) is det.
%   engines/tuned/log.py describes the events.

log(Event, Items) :-
    (   counted(log_room, Room0), succ(Room, Room0)
    ->  note(log_room, Room),
        counted(stream, Stream),
        maplist(as_numbers, Items, Lists),
        emit(Stream, Event, Lists)
    ;   true
    ).

as_numbers(Item, Numbers) :-
    (   Item = gate(Number, and(Literals)) -> Numbers = [Number,Literals]
    ;   Item = gate(Number, iff(A, B)) -> Numbers = [Number,A,B]
    ;   Numbers = Item
    ).
