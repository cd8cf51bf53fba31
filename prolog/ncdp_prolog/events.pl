:- encoding(utf8).
:- module(ncdp_events, [emit/3, emit_text/4, reply/4]).

/** <module> The one encoding in which Prolog programs answer

An event is one line of JSON, `["name",Items]`, where Items is a list of integers and of such lists. Text travels as
its character codes, so nothing needs quoting.
*/

:- set_module(base(system)).

:- meta_predicate reply(2, +, +, 1).

%!  emit(+Stream, +Name, +Items) is det.

emit(Stream, Name, Items) :-
    format(Stream, '["~w",~w]~n', [Name, Items]).

%!  emit_text(+Stream, +Name, +Format, +Arguments) is det.
%   An event whose one item is a text.

emit_text(Stream, Name, Format, Arguments) :-
    format(codes(Codes), Format, Arguments),
    emit(Stream, Name, [Codes]).

%!  reply(:Goal, +StackBytes, +LogFile, :Receiver) is det.
%   Call Goal once with two more arguments, a log and a reply. Receiver gets the reply's text. The log is LogFile, or
%   the reply if that is `none`. If Goal does not succeed, the last event says why.

reply(Goal, StackBytes, LogFile, Receiver) :-
    set_prolog_flag(stack_limit, StackBytes),
    with_output_to(
        string(Text),
        (   current_output(Reply),
            set_output(user_output),            % what a user's program prints is no event
            \+ \+ catch(with_log(LogFile, Goal, Reply), Error, failure(Error, Reply))
        )),
    call(Receiver, Text).

with_log(LogFile, Goal, Reply) :-
    (   LogFile == none
    ->  must_succeed(Goal, Reply, Reply)
    ;   setup_call_cleanup(open(LogFile, write, Log), must_succeed(Goal, Log, Reply), close(Log))
    ).

must_succeed(Goal, Log, Reply) :-
    (   call(Goal, Log, Reply) -> true ; throw(goal_failed) ).

failure(error(resource_error(_), _), Reply) :-
    !,
    nl(Reply),
    emit(Reply, memory, []).
failure(error(io_error(write, _), context(_, Why)), Reply) :-
    !,
    emit_text(Reply, unwritten, '~w', [Why]).
failure(Error, Reply) :-
    (   Error = error(Formal, _) -> true ; Formal = Error ),
    emit_text(Reply, raised, '~W', [Formal, [quoted(true), max_depth(8)]]).
