"""Formulas, searches and models as graphs in DOT, and their layout by Graphviz."""

import html
import shutil
import subprocess
import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from importlib.util import find_spec
from itertools import takewhile

from ncdp.basics.errors import InputError
from ncdp.basics.steps import Step
from ncdp.views.text import spell_name
from ncdp_translations.formula import Formula, is_literal
from ncdp_translations.language import is_sequent, sides_of
from ncdp_translations.latex import atom_name
from ncdp_translations.notation import symbolic
from ncdp_translations.obdd import Diagram
from ncdp_translations.semantics import Kripke
from ncdp_translations.spelling import symbol_of

GREEN, RED, GREY, BLUE = "#dcf3e1", "#fbe0de", "#f0f3f6", "#dfeafc"
_WIDTH, _LINES = 56, 8
MAX_NODES = 300
MAX_IMPLIED = 12
"""The most implied steps that are shown in one node."""
_FILLS = {"closed": GREEN, "open": RED, "fork": BLUE}


def printable(text: str) -> str:
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def markup(text: str) -> str:
    """Text for an HTML-like label, in which Graphviz also reads backslashes."""
    return html.escape(printable(text)).replace("\\", "\\\\")


def wrap_text(*paragraphs: str) -> list[str]:
    texts = map(printable, paragraphs)
    return [line for text in texts for line in textwrap.wrap(text, _WIDTH, max_lines=_LINES, placeholder=" …")]


class Graph:
    def __init__(self, upwards: bool = False) -> None:
        self._lines = [
            f"graph [rankdir={'BT' if upwards else 'TB'}, ordering=out, ranksep=0.3]",
            'node [fontname="Courier", fontsize=11, shape=box, style="rounded,filled", fillcolor=white, height=0.3]',
            'edge [fontname="Helvetica", fontsize=10, arrowsize=0.6]',
        ]
        self.size = 0

    def node(self, lines: Iterable[str], title: str = "", fill: str = "white", shape: str = "box") -> str:
        rows = [*([f"<B>{markup(title)}</B>"] if title else []), *map(markup, lines)]
        return self.add_marked_up_node("<BR/>".join(rows) or " ", f'fillcolor="{fill}", shape={shape}')

    def add_marked_up_node(self, label: str, attributes: str) -> str:
        self.size += 1
        self._lines.append(f"n{self.size} [label=<{label}>, {attributes}]")
        return f"n{self.size}"

    def edge(self, source: str, target: str, label: str = "", dashed: bool = False) -> None:
        attributes = [f"label=< {markup(label)}>"] if label else []
        attributes += ["style=dashed"] if dashed else []
        self._lines.append(f"{source} -> {target} [{', '.join(attributes)}]")

    def add_jump(self, source: str, target: str) -> None:
        """An edge back to an earlier place, which does not shape the tree."""
        self._lines.append(f'{source} -> {target} [style=dashed, color="#c4241b", constraint=false]')

    def same_rank(self, nodes: Iterable[str]) -> None:
        self._lines.append(f"{{ rank=same; {'; '.join(nodes)} }}")

    def __str__(self) -> str:
        return "digraph {\n" + "".join(f"  {line};\n" for line in self._lines) + "}\n"


def lay_out(dot: str, format: str) -> bytes:
    """A graph in one of Graphviz's formats. With pygraphviz it runs in this process, so call this in a worker."""
    if find_spec("pygraphviz"):
        import pygraphviz

        return bytes(pygraphviz.AGraph(string=dot).draw(format=format, prog="dot"))
    if not shutil.which("dot"):
        raise InputError(f"{format} needs Graphviz: install it, or ncdp's extra 'plot'. DOT output needs neither")
    return subprocess.run(["dot", f"-T{format}"], input=dot.encode(), capture_output=True, check=True).stdout


def with_remark(graph: Graph, remark: str) -> Graph:
    """What stands beside the verdict hangs from the last node."""
    if remark:
        last = f"n{graph.size}"
        graph.edge(last, graph.node(wrap_text(remark), "in doubt", RED), dashed=True)
    return graph


def _add_fold(graph: Graph, count: int, what: str) -> str:
    return graph.node([f"1 more {what}" if count == 1 else f"{count:,} more {what}s"], fill=GREY)


def formula_graph(formula: Formula, value_of: Callable[[Formula], str] | None = None) -> Graph:
    """The graph of a formula, perhaps with values. Equal subformulas are one node, and premises have dashed edges."""
    graph = Graph()

    def is_leaf(node: Formula) -> bool:
        return not node.args or (is_literal(node) and not value_of)

    def added(node: Formula) -> str:
        value = [f"= {value_of(node)}"] if value_of and not is_sequent(node) else []
        if is_leaf(node):
            return graph.node(
                wrap_text("¬" * len(node.args) + node.atoms[0] if node.atoms else symbol_of(node.op), *value)
            )
        return graph.node([symbol_of(node.op), *value], fill=BLUE, shape="ellipse")

    names, queue = {formula: added(formula)}, [formula]
    for node in queue:
        hidden = 0
        for index, operand in enumerate(() if is_leaf(node) else node.args):
            if operand not in names and graph.size < MAX_NODES:
                names[operand] = added(operand)
                queue.append(operand)
            if operand in names:
                graph.edge(names[node], names[operand], dashed=index < (node.op == "implies") + len(sides_of(node)[0]))
            else:
                hidden += 1
        if hidden:
            graph.edge(names[node], _add_fold(graph, hidden, "operand"))
    return graph


def _step_node(graph: Graph, step: Step) -> str:
    return graph.node(wrap_text(*step.lines()), step.rule, _FILLS.get(step.role, "white"))


def _depths(steps: Sequence[Step]) -> list[int]:
    """The steps that set a search up form a chain above it."""
    first = sum(1 for _ in takewhile(lambda step: step.role == "setup", steps))
    depths: list[int] = []
    for index, step in enumerate(steps):
        goes_on = depths and step.role == "next"
        depths.append(index - first if index < first else depths[-1] + 1 if goes_on else step.depth)
    return depths


def parents(steps: Sequence[Step]) -> list[int | None]:
    """The parent of each step, which is the last one before it that is less deep."""
    depths, found = _depths(steps), list[int | None]()
    path: list[int] = []
    for index, depth in enumerate(depths):
        while path and depths[path[-1]] >= depth:
            path.pop()
        found.append(path[-1] if path else None)
        path.append(index)
    return found


def gather_implied(steps: Sequence[Step]) -> list[list[Step]]:
    """The steps in groups. Each has one step, and then those that are implied by it."""
    groups: list[list[Step]] = []
    for step in steps:
        if step.role == "implied" and groups:
            groups[-1].append(step)
        else:
            groups.append([step])
    return groups


def _group_node(graph: Graph, group: Sequence[Step]) -> str:
    step, *implied = group
    lines = [f"{each.rule}: {each.text}" for each in implied[:MAX_IMPLIED]]
    lines += [f"and {len(implied) - MAX_IMPLIED:,} more"] if len(implied) > MAX_IMPLIED else []
    return graph.node(wrap_text(*step.lines(), *lines), step.rule, _FILLS.get(step.role, "white"))


def search_tree(all_steps: Sequence[Step]) -> Graph:
    """The tree of a search. If it is too large, the shallowest steps are the ones shown."""
    graph, groups = Graph(), gather_implied(all_steps)
    steps = [group[0] for group in groups]
    shown = set(sorted(range(len(steps)), key=_depths(steps).__getitem__)[:MAX_NODES])
    nodes: list[str] = []  # for a hidden step, the node that it is folded below
    hidden: dict[str, int] = defaultdict(int)
    for index, (group, parent) in enumerate(zip(groups, parents(steps), strict=True)):
        nodes.append(_group_node(graph, group) if index in shown else nodes[parent or 0])
        if index not in shown:
            hidden[nodes[-1]] += len(group)
        elif parent is not None:
            graph.edge(nodes[parent], nodes[-1])
        if group[0].role == "jump" and {index - 1, index} <= shown:
            graph.add_jump(nodes[-2], nodes[-1])
    for above, count in hidden.items():
        graph.edge(above, _add_fold(graph, count, "step"))
    return graph


def valuation_graph(steps: Sequence[Step]) -> Graph:
    """A dilemma forks the path, and a merge joins its branches again."""
    graph = Graph()
    tips: list[str] = []  # the last node at each depth
    ends: dict[int, list[str]] = defaultdict(list)
    first_open: list[str] = []
    for step in steps[:MAX_NODES]:
        node = _step_node(graph, step)
        first_open = first_open or [node] * (step.role == "open")
        if step.role == "remark" and first_open:
            graph.edge(first_open[0], node, dashed=True)
            continue
        if len(tips) > step.depth + 1:
            ends[step.depth].append(tips[-1])
            del tips[step.depth + 1 :]
        closing = [depth for depth in ends if depth >= step.depth and step.role == "merge"]
        joined = [end for depth in closing for end in ends.pop(depth)]
        for source in joined or tips[-1:]:
            graph.edge(source, node, dashed=bool(joined))
        tips[step.depth + 1 if step.role == "fork" else step.depth :] = [node]
    if len(steps) > MAX_NODES:
        graph.edge(tips[-1], _add_fold(graph, len(steps) - MAX_NODES, "step"))
    return graph


def obdd_graph(diagram: Diagram, root: int) -> tuple[Graph, dict[str, str]]:
    """The graph of a diagram, and what each node says in LaTeX. A dashed edge is taken when the atom is false."""
    graph = Graph()
    nodes = sorted(diagram.reachable(root), key=lambda node: diagram.nodes[node][0])
    shown = [node for index, node in enumerate(nodes) if index < MAX_NODES or node < 2]
    levels: dict[int, list[str]] = defaultdict(list)
    names: dict[int, str] = {}
    in_latex: dict[str, str] = {}
    for node in shown:
        level = diagram.nodes[node][0]
        if node < 2:
            names[node] = graph.node([str(node)], fill=(RED, GREEN)[node])
        else:
            names[node] = graph.node(wrap_text(diagram.order[level]), shape="ellipse")
        in_latex[names[node]] = str(node) if node < 2 else f"${atom_name(diagram.order[level])}$"
        levels[level].append(names[node])
    rest = _add_fold(graph, len(nodes) - len(shown), "node") if len(shown) < len(nodes) else ""
    for node in shown:
        for value, target in enumerate(diagram.nodes[node][1:] if node > 1 else ()):
            graph.edge(names[node], names.get(target, rest), dashed=not value)
    for level_nodes in levels.values():
        graph.same_rank(level_nodes)
    return graph, in_latex | {rest: f"{len(nodes) - len(shown):,} more"}


def kripke_graph(model: Kripke, formula: Formula) -> Graph:
    """The worlds, with an arrow to each world above or in sight. World 0 refutes the formula."""
    is_tree = model[0].sees is None
    graph, names = Graph(upwards=is_tree), list[str]()
    for number, world in enumerate(model[:MAX_NODES]):
        atoms = ", ".join(map(spell_name, world.true)) or "no atom"
        lines = [f"forces {atoms}" if is_tree else f"{atoms} true"]
        lines += [] if number else [f"{'does not force' if is_tree else 'false:'} {symbolic(formula, 300)}"]
        fill = "white" if number else RED
        names.append(names[world.same_as] if world.same_as else graph.node(wrap_text(*lines), f"world {number}", fill))
    for number, world in enumerate(model[:MAX_NODES]):
        steps = [(number, seen) for seen in world.sees or ()] if world.parent is None else [(world.parent, number)]
        for source, target in (step for step in steps if max(step) < MAX_NODES):
            graph.edge(names[source], names[target])
    if len(model) > MAX_NODES:
        _add_fold(graph, len(model) - MAX_NODES, "world")
    return graph
