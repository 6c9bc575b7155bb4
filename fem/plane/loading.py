"""A plate's loads as forces on its knots, for unit thickness."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...meshing.plane.mesher import PlateMesh
from ...model.errors import InputError
from ...model.geometry.places import Place
from ...model.loads import Load, Profile
from ...model.material import Material
from .triangles import EdgePoints, Elasticity, Points, Space, fitted


@dataclass(frozen=True)
class Loading:
    """Loads that act together, with their places."""

    loads: tuple[tuple[Load, Place], ...]
    material: Material
    thickness: float

    def has(self, *keys: str) -> bool:
        return any(getattr(load, key) is not None for load, _ in self.loads for key in keys)

    def body_force(self, z: np.ndarray) -> np.ndarray:
        total = np.zeros(z.shape, complex)
        for load, _ in self.loads:
            if load.body_force is not None:
                total += complex(*load.body_force)
            if load.rotation is not None:
                assert self.material.density is not None and isinstance(load.at, tuple)
                tonnes_per_mm3, radians_per_s = 1e-12 * self.material.density, load.rotation * math.pi / 30
                total += tonnes_per_mm3 * radians_per_s**2 * (z - complex(*load.at))
        return total

    def temperature(self, z: np.ndarray) -> np.ndarray:
        total = np.zeros(z.shape)
        for load, _ in self.loads:
            if callable(load.temperature):
                total += _called(load.temperature, z, "temperature", 1)[0]
            elif isinstance(load.temperature, tuple):
                total += _at(load.temperature, distance_along(load, z)[0])
            elif load.temperature is not None:
                total += load.temperature
        return total

    def residual_stress(self, z: np.ndarray, normal: Any) -> np.ndarray:
        """The traction across `normal` in the uncracked plate."""
        total = np.zeros(z.shape, complex)
        for load, _ in self.loads:
            if callable(load.residual_stress):
                xx, yy, xy = _called(load.residual_stress, z, "residual_stress", 3)
                total += xx * normal.real + xy * normal.imag + 1j * (xy * normal.real + yy * normal.imag)
            elif load.residual_stress is not None:
                distance, direction = distance_along(load, z)
                stress = _at(load.residual_stress, distance)
                total += stress * 1j * direction * (normal / direction).imag
        return total

    def face_traction(self, z: np.ndarray, normal: Any) -> np.ndarray:
        """On a crack's face. Residual stress acts there alone, by superposition: the crack sets it free."""
        return -sum(load.crack_pressure or 0.0 for load, _ in self.loads) * normal - self.residual_stress(z, normal)

    def outer_forces(self, space: Space) -> np.ndarray:
        """Of the loads that need each other, or a support, to be in balance."""
        mesh, forces = space.mesh, np.zeros(len(space.z), complex)
        for load, place in self.loads:
            if place.stretches:
                edges = edges_on(mesh, place)
                points = EdgePoints(mesh.z[edges])
                np.add.at(forces, space.of_edges(edges), self._on_edges(load, place, points) @ points.shape.T)
            elif place.point is not None:
                nodes = nodes_at(mesh, place.point)
                forces[nodes] += self._force(load) / len(nodes)
        if self.has("body_force", "rotation"):
            inside = Points(mesh.z[mesh.elements])
            np.add.at(forces, space.knots, (self.body_force(inside.z) * inside.dx) @ inside.shape.T)
        return forces

    def inner_forces(self, space: Space, law: Elasticity) -> np.ndarray:
        """Of the loads that balance by themselves."""
        mesh, forces = space.mesh, np.zeros(len(space.z), complex)
        if self.has("crack_pressure", "residual_stress"):
            edges = mesh.faces.reshape(-1, 3)
            points = EdgePoints(mesh.z[edges], 64 if self.has("residual_stress") else 1)
            np.add.at(forces, space.of_edges(edges), self.face_traction(points.z, points.normal) @ points.shape.T)
        if self.has("temperature"):
            inside = Points(mesh.z[mesh.elements])
            temperature = fitted(self.temperature, mesh.z[mesh.elements])[0] @ inside.shape
            pressure = 2 * (law.lam + law.mu) * law.expansion * temperature
            np.add.at(forces, space.knots, (inside.gradients * (pressure * inside.dx)[:, None]).sum(axis=2))
        return forces

    def _force(self, load: Load) -> complex:
        assert isinstance(load.force, tuple)
        return complex(*load.force) / self.thickness

    def _on_edges(self, load: Load, place: Place, points: EdgePoints) -> np.ndarray:
        """The force at each Gauss point."""
        if load.pressure is not None:
            return -load.pressure * points.normal
        ds = np.abs(points.normal)
        if load.traction is None:
            force = self._force(load)
            outward = np.sign(points.z - place.point)
            # Cosine pressure, about the direction that makes the resultant exactly the pin's force.
            by_axis = np.array([outward.real, outward.imag]).reshape(2, -1)
            x, y = np.linalg.solve((by_axis * ds.ravel()) @ by_axis.T, [force.real, force.imag])
            return (x * outward.real + y * outward.imag) * outward * ds
        first, last = complex(*load.traction), complex(*(load.traction_end or load.traction))
        share = ((points.z - place.ends[0]) / (place.ends[1] - place.ends[0])).real if load.traction_end else 0
        return (first + share * (last - first)) * ds


def _at(profile: Profile, distance: np.ndarray) -> np.ndarray:
    distances, values = np.transpose(profile)
    return np.interp(distance, distances, values)


def distance_along(load: Load, z: np.ndarray) -> tuple[np.ndarray, complex]:
    """A profile's coordinate and its direction: along the load's line, or else x."""
    start, end = (complex(*point) for point in load.along) if isinstance(load.along, tuple) else (0j, 1 + 0j)
    direction = (end - start) / abs(end - start)
    return ((z - start) / direction).real, direction


def edges_on(mesh: PlateMesh, place: Place) -> np.ndarray:
    curve, t = mesh.rim_edges.curve, (mesh.rim_edges.first + mesh.rim_edges.last) / 2
    return mesh.rim[np.any([(curve == s.curve) & (s.first < t) & (t < s.last) for s in place.stretches], axis=0)]


def nodes_at(mesh: PlateMesh, z: complex) -> np.ndarray:
    """The node at a point: two of them, if a crack has grown through it."""
    distance = np.abs(mesh.z - z)
    return np.flatnonzero(distance == distance.min())


def _called(function: Callable, z: np.ndarray, key: str, count: int) -> np.ndarray:
    values = function(z.real, z.imag)
    try:
        found = np.array([np.broadcast_to(part, z.shape) for part in (values if count > 1 else [values])], float)
    except (TypeError, ValueError):
        found = np.zeros(0)
    if len(found) != count or not np.isfinite(found).all():
        what = "finite values" if count == 1 else "finite xx, yy and xy stresses"
        raise InputError(f"load.{key}", f"the function must take arrays x and y, and return {what} of their shape")
    return found
