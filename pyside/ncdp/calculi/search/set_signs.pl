% ---- Sets as signs ----

%!  clash(+Branch, -Signed) is semidet.
%   Signed are all the signed formulas on one formula of the branch, and their signs have nothing in common.

clash(Branch, Signed) :-
    member(First, Branch),
    arg(1, First, Formula),
    include(is_on(Formula), Branch, Signed),
    foldl(in_common, Signed, -1, 0),
    !.

is_on(Formula, Signed) :-
    arg(1, Signed, Operand),
    Operand == Formula.

in_common(Signed, Earlier, Common) :-
    functor(Signed, Sign, _),
    values_of(Sign, Values),
    Shared is Earlier /\ Values,
    Common = Shared.
