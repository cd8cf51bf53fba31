"""A lemma by CaDiCaL. Its variables are gates, so each clause that it learns is a lemma about subformulas."""

from collections.abc import Iterator, Sequence

from ncdp.proofs.cadical import code_of, codes_in, refutation_of
from ncdp.proofs.writer import Writer
from ncdp_translations.gates import AND, IFF, TRUE

_Justified = tuple[list[int], str]
"""A clause with its hints, as they are written."""
_SPENT_AT_ONCE = 1_000


def _assumptions(writer: Writer, goal: Sequence[int]) -> Iterator[_Justified]:
    """What the goal's negation says. A set of clauses stays that."""
    for true in (-literal for literal in goal):
        for part in writer.gates[true].operands if writer.is_conjunction(true) else (true,):
            hints = [] if part == true else [f"[{true},{part}]"]
            if writer.is_conjunction(-part):
                yield [-operand for operand in writer.gates[-part].operands], ",".join([*hints, str(-part)])
            else:
                yield [part], ",".join(hints)


def _definitions(writer: Writer, numbers: list[int]) -> Iterator[_Justified]:
    """Of these gates, and of those below them, which are added to the list."""
    seen = set(numbers)
    for number in numbers:
        kind, operands, _ = writer.gates[number]
        numbers += [other for other in dict.fromkeys(map(abs, operands)) if other not in seen]
        seen.update(map(abs, operands))
        if kind == AND:
            yield from (([-number, operand], f"[{number},{operand}]") for operand in operands)
            yield [number, *(-operand for operand in operands)], str(number)
        elif kind == IFF:
            for a, b in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
                yield [a * b * number, a * operands[0], b * operands[1]], str(number)


def solved(writer: Writer, goal: Sequence[int]) -> int | None:
    """A lemma for the clause, or None if it is not valid."""
    assumed = list(_assumptions(writer, goal))
    numbers = list(dict.fromkeys(abs(literal) for clause, _ in assumed for literal in clause))
    given = assumed + list(_definitions(writer, numbers))
    variables = {sign * number: sign * index for index, number in enumerate(sorted(numbers), 1) for sign in (1, -1)}
    refutation = refutation_of([list(map(variables.__getitem__, clause)) for clause, _ in given])
    if refutation is None:
        return None
    spelled = {code_of(variable): f",{literal}" for literal, variable in variables.items()}
    opening, line = '["lemma",[' + ",".join(map(str, goal or [-TRUE])), 0
    hint_for = {}
    for name, place in refutation.given.items():
        clause, hints = given[place]
        if place < len(assumed):
            line = writer.append(f"{opening}{''.join(f',{literal}' for literal in clause)}],[{hints}]]")
        hint_for[name] = str(line) if place < len(assumed) else hints
    unneeded: list[int] = []
    for name, literals, codes, spent in refutation.steps:
        if len(unneeded) >= _SPENT_AT_ONCE:
            writer.forget(unneeded)
            unneeded.clear()
        hints = ",".join(map(hint_for.__getitem__, codes_in(codes)))
        line = writer.append(f"{opening}{''.join(map(spelled.__getitem__, codes_in(literals)))}],[{hints}]]")
        hint_for[name] = str(line)
        unneeded += [int(hint_for.pop(other)) for other in spent if other not in refutation.given]
    return writer.remember(line, goal)


def derive_by_solver(writer: Writer, goal: Sequence[int]) -> int | None:
    """The same, for one step of another engine."""
    lemma = solved(writer, goal)
    writer.solver_steps += lemma is not None
    return lemma
