"""TR-VLD's rules as miniKanren relations. Private, except for the vocabulary in `ncdp.rules.goals`."""

from functools import partial

from ncdp.rules.backward.queries import answers
from ncdp.rules.meaning.tree import Tree
from ncdp.rules.trvld.loading import TRVLD

Tree.usual_runner = partial(answers, TRVLD.definitions)  # the one place where the goals learn of what is built on them
