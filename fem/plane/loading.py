"""A plate's loads: their values at any point, and their nodal forces for unit thickness."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError
from ...model.geometry.locations import Location
from ...model.loads import Load, Profile
from ...model.material import Material
from ..elasticity import PlaneElasticity
from .edge_loads import edge_forces, force_per_thickness
from .lookup import edges_on, nodes_at
from .projection import project
from .quadrature import EdgeQuadrature, TriangleQuadrature
from .space import CubicSpace

TONNES_PER_MM3 = 1e-12
"""One kg/m³ in the unit of density that goes with N and mm."""
RESIDUAL_STRESS_INTERVALS = 64
"""Gauss rules to an edge of a crack's face. More follow a sharper profile of residual stress, and take longer."""


@dataclass(frozen=True)
class Loading:
    """Loads that act together, and where each of them acts."""

    loads: tuple[Load, ...]
    places: tuple[Location, ...]
    material: Material
    thickness: float

    def has(self, *keys: str) -> bool:
        """Whether any load sets one of these keys."""
        return any(getattr(load, key) is not None for load in self.loads for key in keys)

    def external_forces(self, space: CubicSpace) -> np.ndarray:
        """Nodal forces of the external loads, which need each other or a support to be in balance."""
        mesh = space.mesh
        forces = np.zeros(len(space.z), complex)
        for load, where in zip(self.loads, self.places):
            if where.spans:
                edges = edges_on(mesh, where)
                points = EdgeQuadrature(mesh.z[edges], element=space.element)
                at_points = edge_forces(load, where, points, self.thickness)
                np.add.at(forces, space.edge_nodes(edges), at_points @ points.shape_values.T)
            elif where.point is not None:
                nodes = nodes_at(mesh, where.point)
                forces[nodes] += force_per_thickness(load, self.thickness) / len(nodes)
        if self.has("body_force", "rotation"):
            inside = TriangleQuadrature(mesh.z[mesh.elements], element=space.element)
            at_points = self.body_force(inside.z) * inside.dx
            np.add.at(forces, space.cubic_nodes, at_points @ inside.shape_values.T)
        return forces

    def self_balanced_forces(self, space: CubicSpace, elasticity: PlaneElasticity) -> np.ndarray:
        """Nodal forces of the tractions on the cracks' faces, and of thermal strain."""
        mesh = space.mesh
        forces = np.zeros(len(space.z), complex)
        if self.has("crack_pressure", "residual_stress"):
            edges = mesh.faces.reshape(-1, 3)
            intervals = RESIDUAL_STRESS_INTERVALS if self.has("residual_stress") else 1
            points = EdgeQuadrature(mesh.z[edges], intervals, space.element)
            at_points = self.face_traction(points.z, points.normal)
            np.add.at(forces, space.edge_nodes(edges), at_points @ points.shape_values.T)
        if self.has("temperature"):
            nodes = mesh.z[mesh.elements]
            inside = TriangleQuadrature(nodes, element=space.element)
            temperature = project(self.temperature, nodes).values @ inside.cubic_values
            weighted_pressure = elasticity.thermal_pressure(temperature) * inside.dx
            np.add.at(forces, space.cubic_nodes, (inside.gradients * weighted_pressure[:, None]).sum(axis=2))
        return forces

    def body_force(self, z: np.ndarray) -> np.ndarray:
        """The force per volume at the points `z`, with the centrifugal force."""
        total = np.zeros(z.shape, complex)
        for load in self.loads:
            if load.body_force is not None:
                total += complex(*load.body_force)
            if load.rotation is not None:
                assert self.material.density is not None and isinstance(load.at, tuple)
                density = TONNES_PER_MM3 * self.material.density
                radians_per_second = load.rotation * math.pi / 30
                total += density * radians_per_second**2 * (z - complex(*load.at))
        return total

    def temperature(self, z: np.ndarray) -> np.ndarray:
        """The change of temperature at the points `z`."""
        total = np.zeros(z.shape)
        for load in self.loads:
            if callable(load.temperature):
                total += _call_user_function(load.temperature, z, "temperature", components=1)[0]
            elif isinstance(load.temperature, tuple):
                total += _interpolate(load.temperature, profile_axis(load).coordinate(z))
            elif load.temperature is not None:
                total += load.temperature
        return total

    def residual_traction(self, z: np.ndarray, normal: np.ndarray | complex) -> np.ndarray:
        """The residual stress's traction across `normal`, in the uncracked plate."""
        total = np.zeros(z.shape, complex)
        for load in self.loads:
            if callable(load.residual_stress):
                xx, yy, xy = _call_user_function(load.residual_stress, z, "residual_stress", components=3)
                total += xx * normal.real + xy * normal.imag + 1j * (xy * normal.real + yy * normal.imag)
            elif load.residual_stress is not None:
                # A profile gives the normal stress across its own axis.
                axis = profile_axis(load)
                stress = _interpolate(load.residual_stress, axis.coordinate(z))
                total += stress * 1j * axis.direction * (normal / axis.direction).imag
        return total

    def face_traction(self, z: np.ndarray, normal: np.ndarray | complex) -> np.ndarray:
        """The traction on a crack's face. By superposition, residual stress acts there alone: the crack releases it."""
        pressure = sum(load.crack_pressure or 0.0 for load in self.loads)
        return -pressure * normal - self.residual_traction(z, normal)


class ProfileAxis(NamedTuple):
    """The line along which a profile of temperature or residual stress is tabulated."""

    origin: complex
    direction: complex

    def coordinate(self, z: np.ndarray) -> np.ndarray:
        return ((z - self.origin) / self.direction).real


def profile_axis(load: Load) -> ProfileAxis:
    """The load's line if it has one, or else the x axis."""
    if not isinstance(load.along, tuple):
        return ProfileAxis(0j, 1 + 0j)
    start, end = (complex(*point) for point in load.along)
    return ProfileAxis(start, (end - start) / abs(end - start))


def _interpolate(profile: Profile, coordinate: np.ndarray) -> np.ndarray:
    coordinates, values = np.transpose(profile)
    return np.interp(coordinate, coordinates, values)


def _call_user_function(function: Callable, z: np.ndarray, key: str, components: int) -> np.ndarray:
    """The checked values of the load's function of x and y, with the component as their first axis."""
    returned = function(z.real, z.imag)
    parts = returned if components > 1 else [returned]
    try:
        values = np.array([np.broadcast_to(part, z.shape) for part in parts], float)
    except (TypeError, ValueError):
        values = None
    if values is None or len(values) != components or not np.isfinite(values).all():
        what = "finite values" if components == 1 else "finite xx, yy and xy stresses"
        raise InputError(f"load.{key}", f"the function must take arrays x and y, and return {what} of their shape")
    return values
