%   The rules terminate, so no branch comes back to a sequent. The outcome for a sequent is remembered if it took some
%   work. The memory's value counts its cells, and it is emptied when they are too many.

not_repeated(_, _, _, _, Search, Search).

remembered(Sequent, Search, Depth) :-
    Search = search(Manner, Memory, _),
    sorted(Manner, Sequent, Key),
    term_hash(Key, Hash),
    (   stored(Memory, Hash, Key, entry(_, _, Outcome))
    ->  (   Outcome == proved -> true ; note(failed(Sequent, Depth)), fail )
    ;   as_short(Sequent, Key, Kept),
        statistics(inferences, Before),
        (   derived(Kept, Search, Depth) -> Outcome = proved ; Outcome = failed ),
        statistics(inferences, After),
        (   After - Before > 300 -> keep(Memory, entry(Hash, Key, Outcome)) ; true ),
        Outcome == proved
    ).

keep(Memory, Entry) :-
    arg(2, Memory, Cells),
    term_size(Entry, Size),
    (   Cells < 10_000_000
    ->  More is Cells + Size
    ;   new_memory(memory(Empty, More)),
        nb_setarg(1, Memory, Empty)
    ),
    nb_setarg(2, Memory, More),
    store(Memory, Entry).
