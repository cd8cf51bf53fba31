% ---- Marked contexts ----

%   A mark is Hole-Pattern. It makes the pattern of each formula that is put for the hole.

marked(_, [], []).
marked(Mark, [A|As], [Marked|Others]) :-
    copy_term(Mark, A-Marked),
    marked(Mark, As, Others).

some_marked(_, [], [], []).
some_marked(Mark, [Formula|Formulas], Some0, Others0) :-
    (   copy_term(Mark, A-Formula), Some0 = [A|Some], Others0 = Others ; Some0 = Some, Others0 = [Formula|Others] ),
    some_marked(Mark, Formulas, Some, Others).

all_marked(Mark, Formulas, All, Others) :-
    once(some_marked(Mark, Formulas, All, Others)).
