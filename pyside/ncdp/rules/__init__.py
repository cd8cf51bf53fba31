"""The rule language, its meaning in kanren, and TR-VLD. All is private, except the vocabulary in `ncdp.rules.goals`."""

from functools import partial

from ncdp.rules.backward.queries import answers
from ncdp.rules.meaning.tree import Tree
from ncdp.rules.trvld.loading import TRVLD

Tree.usual_runner = partial(answers, TRVLD.definitions)  # the one place where the goals learn of what is built on them
