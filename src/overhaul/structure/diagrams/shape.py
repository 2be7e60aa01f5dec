"""How a layout divides into blocks that can be solved on their own."""

from collections import Counter
from collections.abc import Callable
from functools import lru_cache

from overhaul.plant.layout import Layout


class Shape:
    """Facts about each node, by its index, that do not depend on any life or repair time."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.nodes = nodes = layout.nodes
        parents = Counter(child for node in nodes for child in node.children)
        self.closed = _closed_nodes(layout)
        """Nothing under it is used from outside it."""
        self.separate = [
            node.kind == "vote" and all(self.closed[child] and parents[child] == 1 for child in node.children)
            for node in nodes
        ]
        """A vote whose members share nothing, with each other or with the rest."""
        self.train: list[bool] = []
        """An item, or separate items in series: any one failure stops it."""
        for node, separate in zip(nodes, self.separate, strict=True):
            in_series = separate and node.is_series and all(self.train[child] for child in node.children)
            self.train.append(node.kind == "item" or in_series)
        self.twin = _twins(layout)
        """The node at the same place in the first copy, whose figures it shares."""

    def divide(self, root: int, whole: Callable[[int], bool]) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The parts under `root`, which are items or taken `whole`, and the nodes that join them."""
        parts, joins, waiting = set(), set(), [root]
        while waiting:
            index = waiting.pop()
            if self.nodes[index].kind == "item" or whole(index):
                parts.add(index)
            elif index not in joins:
                joins.add(index)
                waiting.extend(self.nodes[index].children)
        return tuple(sorted(parts)), tuple(sorted(joins))


@lru_cache(maxsize=16)
def shape_of(layout: Layout) -> Shape:
    return Shape(layout)


def _closed_nodes(layout: Layout) -> list[bool]:
    """A node is closed if it dominates all under it: every path from the root to them passes through it."""
    dominator = {layout.root: layout.root}
    for index in reversed(range(len(layout.nodes))):
        for child in layout.nodes[index].children:
            one, other = index, dominator.get(child, index)
            while one != other:
                one, other = dominator[min(one, other)], max(one, other)
            dominator[child] = one
    highest: list[int] = []
    for index, node in enumerate(layout.nodes):
        highest.append(max([index, *(max(highest[child], dominator[child]) for child in node.children)]))
    return [top == index for index, top in enumerate(highest)]


def _twins(layout: Layout) -> list[int]:
    """Each copy's nodes are made one after another, so twins lie a fixed distance apart."""
    twins = list(range(len(layout.nodes)))
    for node in layout.nodes:
        if node.identical and len(node.children) > 1:
            size = node.children[1] - node.children[0]
            for index in range(node.children[0] + 1, node.children[-1] + 1):
                twins[index] = twins[index - size]
    return twins
