"""What to branch on.

Bar one unit from running in part, and the blend runs a similar one in part instead, at almost the
same cost. A limit on how many such units are on leaves it no such way out.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from scheduler.arrays import Floats
from scheduler.solvers.tree.node import Count, Node

_PEER_SIZE = 0.8  # Units this near in size can stand in for each other.
_WHOLE = 1e-5
_UNTRIED, _UNTRIED_SHARE = 4, 0.3


@dataclass(frozen=True)
class Candidate:
    count: Count
    value: float
    weight: float  # A guess at how much it matters, until it has been tried.


def candidates(node: Node) -> list[Candidate]:
    """The counts that are fractional, the weightiest first: none if every decision is whole."""
    instance, units = node.dual.matrix.instance, len(node.forced)
    share = np.vstack([node.blend.share_on(units), node.modes])
    doubtful = np.minimum(share, 1 - share) > _WHOLE
    size_mw = instance.fleet.upper_mw.max(axis=1)
    price = node.duals[: instance.periods]
    stress = np.sqrt(1 + abs(price) / (instance.tpd * node.dual.typical_price))
    found: dict[Count, Candidate] = {}
    for u in np.flatnonzero(doubtful.any(axis=1)).tolist():
        groups: dict[tuple[int, ...], float]
        if u >= units:
            groups = {(u,): instance.upper_mw[instance.reservoirs[u - units].units].sum(0).max()}
        else:
            larger = size_mw >= _PEER_SIZE * size_mw[u]
            peers = larger & (_PEER_SIZE * size_mw <= size_mw[u])
            groups = {(u,): 0.3 * size_mw[u]}
            groups |= {tuple(np.flatnonzero(g).tolist()): size_mw[u] for g in (peers, larger)}
        for members, mw in groups.items():
            total = share[list(members)].sum(axis=0)
            for first, end in _level_stretches(total):
                value = total.item(first)
                doubt = abs(value - round(value))
                if doubt <= _WHOLE or not doubtful[u, first:end].any():
                    continue
                # Fewer units hurt most at the highest price, and more at the lowest.
                for at, lean in (price[first:end].argmax(), 1), (price[first:end].argmin(), 0.5):
                    count = Count(members, first + int(at))
                    weight = lean * mw * doubt**0.35 * (end - first) ** 0.3 * stress[count.period]
                    if count not in found or found[count].weight < weight:
                        found[count] = Candidate(count, total.item(count.period), weight)
    return sorted(found.values(), key=lambda candidate: -candidate.weight)


def _level_stretches(values: Floats) -> list[tuple[int, int]]:
    edges = (1 + np.flatnonzero(abs(values[1:] - values[:-1]) > 1e-7)).tolist()
    return list(zip([0, *edges], [*edges, values.size], strict=True))


class Experience:
    """How far branching on each count has raised the bound, down and up, per unit of change."""

    def __init__(self) -> None:
        self._rates: dict[Count, list[tuple[float, float]]] = defaultdict(list)

    def record(self, candidate: Candidate, down: float, up: float) -> None:
        below, above = _distances(candidate.value)
        self._rates[candidate.count].append((down / below, up / above))

    def shortlist(self, found: list[Candidate], room: float, tolerance: float) -> list[Candidate]:
        """The best of those tried before, then the weightiest of the others."""

        def expected(candidate: Candidate) -> float:
            rates = self._rates[candidate.count]
            down, up = (sum(side) / len(rates) for side in zip(*rates, strict=True))
            below, above = _distances(candidate.value)
            return worth(down * below, up * above, room, tolerance)

        tried = sorted((c for c in found if c.count in self._rates), key=expected, reverse=True)
        untried = [c for c in found if c.count not in self._rates][:_UNTRIED]
        least = _UNTRIED_SHARE * found[0].weight if tried else 0
        return tried[:1] + [c for c in untried if c.weight >= least]


def worth(down: float, up: float, room: float, tolerance: float) -> float:
    """Of a branch that raises the bounds by this much, where `room` would close a child."""
    return (min(down, room) + tolerance / 2) * (min(up, room) + tolerance / 2)


def _distances(value: float) -> tuple[float, float]:
    return max(value % 1, 0.05), max(1 - value % 1, 0.05)
