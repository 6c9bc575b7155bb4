"""The plastic limit load of a general plate, from the forces that equilibrium puts on a cut through each crack."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...fem.plane.solver import PlateSolver
from ...model.bodies.ligament import factor_at_yield, von_mises_stress
from ...model.geometry.layout import PlateLayout
from ...model.geometry.segments import cross, project_to_segments, segment_distances
from ...model.load_cases import LoadStates
from ...model.loads import is_uneven_on_faces
from ...model.mesh import Mesh
from ...model.part import Part

PIECES = 40
"""A cut is summed in this many pieces, and the neutral axis is sought among their ends."""
NEAREST = 4
"""From each tip, cuts are tried towards this many of the nearest edges, and as many holes."""
MOST_BACKWARD = -0.75
"""The cosine of the largest angle, about 140 degrees, by which a cut may turn from the crack."""
SAME_DIRECTION = 0.02
"""Cuts within this angle, in radians, are tried once."""


class CutPieces(NamedTuple):
    """Pieces of a cut outside its own crack. Those that are neither `solid` nor `cracked` lie in holes."""

    middles: np.ndarray
    widths: np.ndarray
    solid: np.ndarray
    cracked: np.ndarray


class PlateCollapse:
    """A cut follows a crack, and runs straight on from its ends to the outline, through any holes and nearby cracks.

    What is left of it yields as a specimen's ligament does, in blocks of tension and compression with uniform shear.
    """

    def __init__(self, part: Part, loading: LoadStates | None = None) -> None:
        self.is_determinate = True
        """False once supports have shared the load across the cut that lies straight ahead of a crack."""
        solver = PlateSolver(part, states=loading, mesh=Mesh())  # a mesh that the user chose is for K alone
        solution = solver.solve(part.layout)
        self.boundary = part.layout.boundary
        self.plane = solution.plane
        self.yield_stress = part.material.yield_stress
        self.outline = self.boundary.loops[0].polygon
        loop_of = self.boundary.loop_of[self.boundary.curve_of]
        self.next_chord = np.concatenate([np.roll(np.flatnonzero(loop_of == loop), -1) for loop in np.unique(loop_of)])
        forces = np.array([case.external_forces(solution.space) for case in solver.case_loadings])
        loaded = np.flatnonzero(forces.any(axis=0))
        self.steady_weights = solver.states.steady_weights
        self.cyclic_weights = solver.states.weights - self.steady_weights
        holds, grips = solution.restraint.holds, solution.restraint.grips
        clamps = [grip.nodes[:1] for grip in grips if grip.is_clamped]
        node_groups = [loaded, *(hold.nodes for hold in holds), *clamps, *(grip.nodes for grip in grips)]
        self.points = solution.space.z[np.concatenate(node_groups)]
        self.outline_positions = self._position_on_outline(self.points)
        # The points are those of the loads, of a unit reaction for each hold and each clamp, and of the rigid edges.
        self.loads = forces[:, loaded]
        self.reactions = np.array([hold.direction for hold in holds for _ in hold.nodes], complex)
        self.couples = np.tile([[0.0], [0.0], [1.0]], len(clamps))
        group_starts = np.cumsum([0, *map(len, node_groups)])
        self.rigid_edges = [slice(*ends) for ends in pairwise(group_starts[len(node_groups) - len(grips) :])]
        self.pressures = [case.pressure.uniform for case in solver.case_loadings]
        self.case_loadings = solver.case_loadings
        self.has_uneven_faces = any(map(is_uneven_on_faces, solver.part.loads))

    def factor(self, layout: PlateLayout) -> np.ndarray:
        """For each load state, the factor on its cyclic loads at which the weakest cut that statics settles gives."""
        least = np.full(len(self.cyclic_weights), math.inf)
        if layout.is_severed:
            return np.zeros(len(least)) if self.is_determinate else least
        for crack in range(len(layout.cracks)):
            for number, direction in enumerate(self._directions(layout, crack)):
                factors = self._factor_across(layout, crack, direction)
                if factors is not None:
                    least = np.minimum(least, factors)
                elif number == 0:
                    self.is_determinate = False
        return least

    def _directions(self, layout: PlateLayout, crack: int) -> list[complex]:
        """Square to the edges and holes near the tips, pointing out of the crack's end. The straightest comes first."""
        start, end = self.boundary.start, self.boundary.end
        found = []
        for tip in (tip for tip in layout.tips if tip[0] == crack):
            z = layout.position(tip)
            shares, distances = project_to_segments(z, start, end)
            towards = np.sign(start + shares * (end - start) - z)
            ahead = (towards / layout.direction(tip)).real
            # The distance is least within a chord, or at a corner that is the nearest point of both its chords.
            is_least = (shares > 0) & ((shares < 1) | (shares[self.next_chord] == 0))
            is_candidate = is_least & (distances > 0) & (ahead > MOST_BACKWARD)
            for chords in np.split(np.arange(len(start)), [len(self.outline)]):
                nearest = sorted(chords[is_candidate[chords]].tolist(), key=distances.__getitem__)[:NEAREST]
                found += [(ahead[chord], towards[chord] * (1 if tip[1] else -1)) for chord in nearest]
        directions: list[complex] = []
        for _, direction in sorted(found, key=lambda pair: -pair[0]):
            if all(abs(direction - other) > SAME_DIRECTION for other in directions):
                directions.append(complex(direction))
        return directions

    def _factor_across(self, layout: PlateLayout, crack: int, direction: complex) -> np.ndarray | None:
        """None where statics doesn't settle the forces on the cut."""
        points = layout.cracks[crack].points
        others = [other.points for index, other in enumerate(layout.cracks) if index != crack]
        first, behind = self._cut_from(points[0], -direction, others)
        last, ahead = self._cut_from(points[-1], direction, others)
        middles, widths, solid, cracked = map(np.concatenate, zip(behind, ahead))
        if not solid.any():
            return np.zeros(1)
        centre = np.average(middles[solid], weights=widths[solid])
        outer = self._resultants(np.r_[first, points, last], centre)
        if outer is None:
            return None
        face_forces = 1j * np.r_[points[-1] - points[0], direction * widths[cracked]]
        arms = np.r_[(points[-1] + points[0]) / 2, middles[cracked]] - centre
        faces = _force_and_moment(face_forces, arms).sum(axis=1)
        by_case = outer + np.outer(self.pressures, faces)
        if self.has_uneven_faces:
            by_case += self._uneven_face_resultants(layout, crack, direction, (first, last), centre)
        by_case = np.nan_to_num(by_case)  # clamps supply whatever moment lets the whole cut yield in one sense
        cycling = tuple((self.cyclic_weights @ by_case).T)
        steady = tuple((self.steady_weights @ by_case)[:, None])
        along = ((middles[solid] - centre) / direction).real
        widths = widths[solid]
        neutral_axes = np.r_[along - widths / 2, along + widths / 2]
        plastic_moduli = np.abs(neutral_axes[:, None] - along) @ widths

        def stress(forces: tuple) -> np.ndarray:
            force = (forces[0] + 1j * forces[1]) / direction
            normal_stress = (np.abs(forces[2][:, None] - neutral_axes * force.imag[:, None]) / plastic_moduli).max(
                axis=1
            )
            return von_mises_stress(normal_stress, force.real / widths.sum(), self.plane)

        assert self.yield_stress is not None
        return factor_at_yield(self.yield_stress, stress, cycling, steady if np.any(steady) else None)

    def _uneven_face_resultants(
        self, layout: PlateLayout, crack: int, direction: complex, ends: tuple[complex, complex], centre: complex
    ) -> np.ndarray:
        """What wedges and varying pressures add to `_resultants`, on this crack and on those that the cut takes in."""
        own = layout.cracks[crack].points
        rays = (ends[0], own[0]), (own[-1], ends[1])
        by_case = np.zeros((len(self.case_loadings), 3))
        for index, points in enumerate(other.points for other in layout.cracks):
            linked = [(p, q) for p, q in rays if _links_up(p, q, points)]
            if index != crack and not linked:
                continue
            for case, loading in enumerate(self.case_loadings):
                z, forces = loading.uneven_face_forces(index, points)
                if index != crack:
                    is_on_cut = [((z - p) / direction).real * ((z - q) / direction).real < 0 for p, q in linked]
                    forces = forces * np.any(is_on_cut, axis=0) * np.sign(((points[-1] - points[0]) / direction).real)
                by_case[case] += _force_and_moment(forces, z - centre).sum(axis=1)
        return by_case

    def _cut_from(self, z: complex, direction: complex, others: list[np.ndarray]) -> tuple[complex, CutPieces]:
        """Where the cut from this end of a crack leaves the outline, and its pieces."""
        boundary, far = self.boundary, 3 * self.boundary.size
        spot = boundary.point_on_edge(complex(z))
        cuts = [0.0]
        if spot is None or boundary.loop_of[spot.curve]:
            for distance in far * boundary.crossings(z, z + far * direction):
                if distance > cuts[-1] + 100 * boundary.tolerance:
                    cuts.append(float(distance))
                    if not boundary.loop_of[boundary.nearest(z + distance * direction).curve]:
                        break
        end = z + cuts[-1] * direction
        inside = np.array([boundary.contains(z + (p + q) / 2 * direction) for p, q in pairwise(cuts)], bool)
        spans = np.reshape(list(_cracked_spans(z, end, direction, others)), (-1, 2))
        edges = np.unique(np.clip(np.r_[cuts, spans.ravel(), np.linspace(0, cuts[-1], PIECES + 1)], 0, cuts[-1]))
        middles = (edges[1:] + edges[:-1]) / 2
        material = inside[np.minimum(np.searchsorted(cuts, middles), len(inside)) - 1]
        cracked = ((spans[:, :1] < middles) & (middles < spans[:, 1:])).any(axis=0)
        return end, CutPieces(z + middles * direction, np.diff(edges), material & ~cracked, material & cracked)

    def _resultants(self, cut: np.ndarray, centre: complex) -> np.ndarray | None:
        """The x and y force and the moment on the piece to the cut's left: a row for each load case.

        The moment is nan where statics settles only the forces.
        """
        left = self._is_left(cut)
        if any(left[edge].any() and not left[edge].all() for edge in self.rigid_edges):
            return None  # a grip bridges the cut
        count = self.loads.shape[1]
        size = self.boundary.size
        arms = (self.points - centre) / size
        loads = _force_and_moment(self.loads, arms[:count])
        reactions = np.c_[_force_and_moment(self.reactions, arms[count:][: len(self.reactions)]), self.couples]
        # Statics settles the piece's reactions only if they are a fixed share of the whole plate's.
        own = reactions * left[count:][: reactions.shape[1]]
        share = np.linalg.lstsq(reactions.T, own.T)[0].T
        is_settled = np.abs(share @ reactions - own).max(axis=1, initial=0) <= 1e-6
        if not is_settled[:2].all():
            return None
        resultants = (loads @ left[:count] - share @ loads.sum(axis=2)).T * [1, 1, size]
        return np.where(is_settled, resultants, math.nan)

    def _is_left(self, cut: np.ndarray) -> np.ndarray:
        """For each loaded point: by its place on the outline, or else by the piece's winding number round it."""
        first, last = self._position_on_outline(cut[[0, -1]], anywhere=True)
        count = len(self.outline)
        span = (first - last) % count
        corners = np.arange(math.floor(last) + 1, math.ceil(last + span)) % count
        left = (self.outline_positions - last) % count < span
        inner = np.isnan(self.outline_positions)
        rays = np.r_[cut, self.outline[corners]] - self.points[inner, None]
        left[inner] = np.abs(np.angle(np.roll(rays, -1, axis=1) * rays.conj()).sum(axis=1)) > math.pi
        return left

    def _position_on_outline(self, points: np.ndarray, anywhere: bool = False) -> np.ndarray:
        """How many of the outline's chords come before each point; nan for one that is off the outline."""
        shares, distances = project_to_segments(points[:, None], self.outline, np.roll(self.outline, -1))
        rows, chords = np.arange(len(points)), distances.argmin(axis=1)
        on = distances[rows, chords] <= 2 * self.boundary.sagitta[chords] + 1e-6 * self.boundary.size
        return np.where(on | anywhere, chords + shares[rows, chords], math.nan)


def _cracked_spans(start: complex, end: complex, direction: complex, cracks: list[np.ndarray]) -> Iterator[list[float]]:
    """The stretch of a ray that each nearby crack covers."""
    for points in cracks:
        if _links_up(start, end, points):
            along = ((points - start) / direction).real
            yield [along.min(), along.max()]


def _links_up(start: complex, end: complex, crack: np.ndarray) -> bool:
    """A crack within half its own length of a ray links up with it as the plate yields."""
    return segment_distances(start, end, crack[:-1], crack[1:]).min() <= np.abs(np.diff(crack)).sum() / 2


def _force_and_moment(forces: np.ndarray, arms: np.ndarray) -> np.ndarray:
    return np.array([forces.real, forces.imag, cross(arms, forces)])
