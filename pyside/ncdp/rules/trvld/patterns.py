"""A rewrite rule as one of TR-VLD's relations: its Horn clause, spelled in the vocabulary of `ncdp.rules.goals`."""

import re

from ncdp.formats.source import Source
from ncdp.rules import goals as g
from ncdp.rules.forward.runnable import Runnable
from ncdp.rules.language.clauses import Argument, ClauseGoal, HornClause, Items, Mark, make_clause
from ncdp.rules.language.parsing import PATTERNS, parse_rule
from ncdp.rules.language.rule import Rule, is_letter, names_in
from ncdp.rules.language.statements import Statement
from ncdp.rules.meaning.tree import Goal, Relation
from ncdp.rules.terms.plain import Sort, Term
from ncdp.rules.vocabulary.ruleset import DEFINITION_ARGUMENTS, StepRule
from ncdp_translations.formula import FALSE, TRUE, Formula, is_literal, tree_size
from ncdp_translations.nnf import nnf, push_negations

_MAX_NODES = 100


def read_pattern(source: Source, statement: Statement) -> StepRule:
    """The rule for step 2 that this statement spells."""
    if statement.name in DEFINITION_ARGUMENTS:
        cause = f"'{statement.name}' is a definition, which only a Python file can replace"
        raise source.error(statement.start, cause)
    rule = parse_rule(source, statement, PATTERNS)
    _require_runnable(source, statement, rule)
    runnable = Runnable(_make_relation(rule.map_patterns(nnf)), (Sort.FORMULA, Sort.FORMULA))
    is_plain = not (rule.substitutions or rule.absences)  # only then does one truth table decide its soundness
    return StepRule(rule.name, 2, runnable, rule.remark, place=rule.place, sides=rule.sides if is_plain else None)


def _require_runnable(source: Source, statement: Statement, rule: Rule) -> None:
    """Refuse the parts of the rule language that TR-VLD's strategy cannot run."""
    for name in rule.chosen:
        found = re.compile(rf"\b{re.escape(name.name)}\b").search(source.text, *statement.text)
        raise source.error(
            found.start() if found else statement.start, f"{name.name} does not occur on the left of '~>'"
        )
    for _, old, new in rule.substitutions.values():
        if not (is_literal(old) and is_letter(names_in([old])[0]) and new in (TRUE, FALSE)):
            raise source.error(
                statement.start, "TR-VLD substitutes only a constant for a literal, as in 'A[p := true]'"
            )
    if any(tree_size(push_negations(pattern)) > _MAX_NODES for pattern in rule.patterns()):
        raise source.error(statement.start, f"in negation normal form, a side of a rule may have {_MAX_NODES} nodes")


def _ignore_order(pattern: Formula) -> object:
    """A value that is equal for patterns which differ only in the order and repetition of operands."""
    if is_literal(pattern) or not pattern.args:
        return pattern
    parts = frozenset(map(_ignore_order, pattern.args))
    return (pattern.op, parts) if len(parts) > 1 else next(iter(parts))


def _make_relation(rule: Rule) -> Relation:
    """The relation of a rule in normal form. If that form has applied it, as with `A & true ~> A`, it never holds."""
    left, right = rule.sides
    needed = names_in(part for absence in rule.absences for part in absence)
    lacks_names = rule.chosen or not set(needed) <= {*rule.names, *rule.substitutions}
    if not left.atoms or lacks_names or _ignore_order(left) == _ignore_order(right):
        return lambda node, result: g.conde()
    clause = make_clause(rule, "trvld")
    return lambda node, result: _Speller(clause, node).spell_clause(result)


class _Speller:
    """One use of a clause on a node. Formulas are nodes here, so even building one takes a goal."""

    def __init__(self, clause: HornClause, node: Term) -> None:
        self.clause, self.node = clause, node
        self.goals: list[Goal] = []
        self.variables: dict[Formula, Term] = {clause.conclusion[1].first[0]: node}

    def spell_clause(self, result: Term) -> Goal:
        for call in self.clause.goals:
            self.goals.append(self.spell_goal(call))
        rewritten = self.spell_term(self.clause.premises[0][1].first[0])
        return g.lall(*self.goals, g.differo(rewritten, self.node), g.eq(result, rewritten))

    def add_output(self, relation: Relation, *inputs: Term) -> Term:
        """Add a goal on these inputs, and give the variable for its output."""
        (output,) = g.fresh(1)
        self.goals.append(relation(*inputs, output))
        return output

    def spell_term(self, argument: Argument) -> Term:
        assert not isinstance(argument, Mark), "only a sequent has contexts"
        if isinstance(argument, str):
            return argument
        if isinstance(argument, Items):
            first = tuple(map(self.spell_term, argument.first))
            return first if argument.rest is None else self.add_output(g.appendo, first, self.spell_term(argument.rest))
        if argument.name:
            return self.variables.setdefault(argument, *g.fresh(1))
        if not argument.args:
            return g.TRUE if argument is TRUE else g.FALSE
        operands = tuple(map(self.spell_term, argument.args))
        if argument.op == "not":
            return self.add_output(g.negationo, *operands)
        return self.add_output(g.joino, argument.op, operands)

    def spell_goal(self, call: ClauseGoal) -> Goal:
        match call.predicate, *map(self.spell_term, call.arguments):
            case "letter", formula:
                return g.kindo(formula, g.LITERAL)
            case "negation", formula, negation:
                return g.negationo(formula, negation)
            case "operands", op, formula, operands:
                return g.lall(g.kindo(formula, op), g.childreno(formula, operands))
            case "parts", op, formula, parts:
                return g.partso(op, formula, parts)
            case "select", item, items, rest:
                return g.lall(g.eacho(items, item), g.removeo(items, (item,), rest))
            case "group", items, some, rest:
                return g.lall(g.groupo(items, some), g.removeo(items, some, rest))
            case "removed", some, items, rest:
                return g.removeo(items, some, rest)
            case "joined", op, parts, formula:
                return g.lall(g.differo(parts, ()), g.joino(op, parts, formula))
            case "absent", letter, formula:
                return g.disjointo(self.add_output(g.variableso, letter), self.add_output(g.variableso, formula))
            case "substituted", literal, constant, formula, result:
                true = literal if constant is g.TRUE else self.add_output(g.negationo, literal)
                return g.specializeo(formula, self.add_output(g.literalo, (true,)), result)
        raise AssertionError(f"a rewrite rule has no goal {call.predicate}")
