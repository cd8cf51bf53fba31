% ---- Classical truth ----

is_falsifiable(Start) :-
    (   Start = (Left ==> Right) -> falsifiable(Left, Right) ; falsifiable([], [Start]) ).

%!  falsifiable(+Left, +Right) is semidet.
%   Some assignment makes all of Left true, and all of Right false.

falsifiable(Left, Right) :-
    foldl(has_value(true), Left, [], Model),
    foldl(has_value(false), Right, Model, _),
    !.

has_value(Value, Formula, Model0, Model) :-
    (   letter(Formula)
    ->  (   memberchk(Formula-Given, Model0) -> Given == Value, Model = Model0 ; Model = [Formula-Value|Model0] )
    ;   case(Formula, Value, Demands),
        foldl(meets, Demands, Model0, Model)
    ).

meets(Value-Formula, Model0, Model) :-
    has_value(Value, Formula, Model0, Model).

case(true, true, []).
case(false, false, []).
case(~A, true, [false-A]).
case(~A, false, [true-A]).
case((A, B), true, [true-A, true-B]).
case((A, B), false, Demands) :- member(Demands, [[false-A], [true-A, false-B]]).
case((A ; B), Value, [Value-(~((~A, ~B)))]).
case((A => B), Value, [Value-(~A ; B)]).
case((A <=> B), Value, [Value-((A, B) ; (~A, ~B))]).
case((A <~> B), Value, [Value-(~A <=> B)]).
