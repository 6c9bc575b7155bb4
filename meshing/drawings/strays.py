"""Tell the lines that were drawn on a part, such as cracks and centre lines, from contours that fail to close."""

import re

import numpy as np

from ...model.geometry.curves import Curve
from .chains import COINCIDENT, STRAIGHT_CHAIN, Chain, Chains, point_tree, trace_chains
from .curve_edits import ends, rough_length

# Judgements. A chain that they refuse is reported with its gap, and one that they pass is reported as left out.
MIN_CHORD = 0.68  # over the length: a kink of 90 degrees has 0.71 or more, and a half circle 0.64
FREE_END = 0.1  # over the length: another end that is nearer was meant to meet this one
MAX_SPUR = 5  # in gaps: a longer line has its free end clear of the contour, and is found as a stray
MAX_BRANCHINGS = 8  # of a crack, from its mouth to a tip

CRACK_NAME = re.compile("crack|flaw", re.IGNORECASE)


def without_strays(chains: Chains, gap: float) -> tuple[Chains, list[Chain]]:
    """The chains, traced again without the stray lines, which can fork a contour; and those lines."""
    closed, remaining = list(chains.closed), chains.open
    strays: list[Chain] = []
    for _ in range(MAX_BRANCHINGS):
        is_stray = _are_strays(remaining, gap)
        if not any(is_stray):
            is_stray = _are_cross_lines(remaining, gap)
        if not any(is_stray):
            break
        strays += [chain for chain, stray in zip(remaining, is_stray) if stray]
        curves = [curve for chain, stray in zip(remaining, is_stray) if not stray for curve in chain]
        again = trace_chains(curves, gap)
        closed += again.closed
        remaining = again.open
    return Chains(closed, remaining), strays


def without_spurs(chains: Chains, gap: float) -> tuple[Chains, list[Curve]]:
    """The chains, traced again without the tiny lines that stick out from a vertex; and those lines."""
    if not chains.open:
        return chains, []
    tree = point_tree([z for chain in chains.open for z in (ends(chain[0])[0], ends(chain[-1])[1])])
    meeting = tree.query_ball_point(tree.data, COINCIDENT * gap, return_length=True).reshape(-1, 2)
    spurs: list[Curve] = []
    others: list[Curve] = []
    for chain, counts in zip(chains.open, meeting):
        is_spur = counts.min() == 1 and counts.max() > 2 and sum(map(rough_length, chain)) < MAX_SPUR * gap
        (spurs if is_spur else others).extend(chain)
    if not spurs:
        return chains, []
    again = trace_chains(others, gap)
    return Chains(chains.closed + again.closed, again.open), spurs


def _are_cross_lines(chains: list[Chain], gap: float) -> list[bool]:
    """A straight line, such as a bend's, between two points where a contour on another layer runs on."""
    if not chains:
        return []
    points = [z for chain in chains for z in (ends(chain[0])[0], ends(chain[-1])[1])]
    names = [set(curve.names) for chain in chains for curve in (chain[0], chain[-1])]
    tree = point_tree(points)

    def meets_other_layer(end: int) -> bool:
        others = [names[i] for i in tree.query_ball_point(tree.data[end], gap) if not names[i] & names[end]]
        return len(others) == 2 and bool(others[0] & others[1])

    return [
        abs(points[2 * i + 1] - points[2 * i]) > STRAIGHT_CHAIN * sum(map(rough_length, chain))
        and meets_other_layer(2 * i)
        and meets_other_layer(2 * i + 1)
        for i, chain in enumerate(chains)
    ]


def _are_strays(chains: list[Chain], gap: float) -> list[bool]:
    """A stray runs roughly one way, and has an end that is far from all others."""
    if not chains:
        return []
    chain_ends = np.array([(ends(chain[0])[0], ends(chain[-1])[1]) for chain in chains])
    lengths = np.array([sum(map(rough_length, chain)) for chain in chains])
    tree = point_tree(chain_ends.ravel().tolist())
    clearance = tree.query(tree.data, k=2)[0][:, 1].reshape(-1, 2).max(axis=1)
    has_free_end = clearance > np.maximum(gap, FREE_END * lengths)
    runs_one_way = np.abs(chain_ends[:, 1] - chain_ends[:, 0]) > MIN_CHORD * lengths
    is_called_crack = [all(any(map(CRACK_NAME.search, curve.names)) for curve in chain) for chain in chains]
    return ((has_free_end & runs_one_way) | (is_called_crack & (clearance > gap))).tolist()
