"""A listing's own entry as a prover for formulas, in its own syntax or its own logic. It only succeeds or fails."""

from ncdp.basics.errors import InputError
from ncdp.catalog.procedure import THEOREMS, states_logic
from ncdp.engines.own_terms import formula_as_stated, question_of, syntax_of
from ncdp.engines.prolog.program import Program
from ncdp.formats.prover_syntax import ProverSyntax, read_syntax
from ncdp.formats.source import Source
from ncdp.swipl.terms import TextGoal
from ncdp.tasks.messages import Answer, Task, Transcript
from ncdp.tasks.provers import Settings, Trace
from ncdp_translations.formula import Formula, tree_size
from ncdp_translations.graph import TooLargeError
from ncdp_translations.language import USUAL

_OTTENS_SYNTAX = """
atom     =  v{n}
~A       =  ~({A})
A & B    =  ({A}, {B})
A | B    =  ({A} ; {B})
A -> B   =  =>({A}, {B})
A <-> B  =  <=>({A}, {B})
A xor B  =  ~(<=>({A}, {B}))
true     =  =>(v0, v0)
false    =  ~(=>(v0, v0))
"""
"""What an entry gets without a syntax file, written so that it needs no operators."""
_MOST_NODES = 5_000
"""Prolog's reader cannot take a term that is much deeper."""


def has_own_terms(settings: Settings) -> bool:
    return bool(settings["syntax"]) or states_logic(settings) or settings["expect"] == THEOREMS


def _choose_syntax(formula: Formula, task: Task, settings: Settings) -> ProverSyntax:
    if syntax := syntax_of(settings, task, is_prolog=True):
        return syntax
    if USUAL.find_fault(formula):
        raise InputError(f"a listing for the logic {task.logic} needs --syntax, to say how it writes the connectives")
    return read_syntax(Source(_OTTENS_SYNTAX, "Otten's syntax"), USUAL, True)


def is_readable(formula: Formula) -> bool:
    return tree_size(formula) <= _MOST_NODES


def ask_entry(program: Program, settings: Settings, task: Task, trace: Trace) -> Answer:
    formula = formula_as_stated(task, settings)
    if not is_readable(formula):
        raise TooLargeError(f"a term in a listing's own syntax may have {_MOST_NODES:,} nodes")
    syntax = _choose_syntax(formula, task, settings)
    text = syntax.write(question_of(formula, task, syntax.sequent is not None))
    if task.options.is_judged:
        trace.attach(Transcript(given=(text,)))
    trace.add("term", text)
    run = program.run_plain(TextGoal(text, syntax.name), task.options)
    return Answer(run.succeeded, stats=run.stats)
