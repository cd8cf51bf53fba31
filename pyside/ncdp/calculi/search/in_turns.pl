% ---- Taking turns ----

%!  in_turns(:Usual, +Sequent, +Inferences) is semidet.
%   The rules may loop. So the usual search takes turns with that for the shortest derivation, and the turns grow.

in_turns(Usual, Sequent, Inferences) :-
    attempt(Usual, Inferences, Outcome),
    (   Outcome == proved
    ->  true
    ;   once(( Outcome == stopped ; has_unknowns )),
        \+ ( is_sound, is_falsifiable(Sequent) ),
        More is 4 * Inferences,
        (   attempt(shortest(Sequent), Inferences, proved) -> true ; in_turns(Usual, Sequent, More) )
    ).

attempt(Goal, Inferences, Outcome) :-
    (   catch(call_with_inference_limit(Goal, Inferences, Result), error(resource_error(_), _), Result = no_memory)
    ->  (   memberchk(Result, [inference_limit_exceeded, no_memory]) -> Outcome = stopped ; Outcome = proved )
    ;   Outcome = failed
    ).
