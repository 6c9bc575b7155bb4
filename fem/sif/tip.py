"""K_I, K_II and the T-stress at a tip in a plate, from the displacements in its rosette."""

from dataclasses import dataclass

import numpy as np

from ...meshing.plane.plate_mesh import RosetteMesh
from ...model.units import ROOT_MM
from ..plane.loads.loading import Loading
from ..plane.space import DisplacementSpace
from .displacement_extrapolation import displacement_extrapolation
from .interaction_integral import interaction_integral
from .interface_fields import Interface
from .interface_k import interface_extrapolation, interface_integral


@dataclass(frozen=True)
class TipIntensity:
    """K_I + i K_II in MPa√m by each method, and T in MPa."""

    interaction: complex
    extrapolation: complex
    T: float
    scale: float
    """E times the typical strain in the rosette, as a K: what the mesh's error is a share of, even where K is zero."""
    epsilon: float = 0.0
    """On an interface, the oscillation index. K is then that for a length of 1 mm."""


def tip_intensity(space: DisplacementSpace, rosette_mesh: RosetteMesh, u: np.ndarray, loading: Loading) -> TipIntensity:
    """K and T at one tip, from the displacements `u` that the `loading` gives the nodes of the `space`."""
    left, right = rosette_mesh.regions
    epsilon = 0.0
    if left == right:
        elasticity = loading.sections[left].elasticity
        integral = interaction_integral(space, rosette_mesh, u, elasticity, loading)
        extrapolated = displacement_extrapolation(space, rosette_mesh, u, elasticity)
    else:
        interface = Interface.between(loading.sections[left], loading.sections[right])
        integral = interface_integral(space, rosette_mesh, u, interface, loading)
        extrapolated = interface_extrapolation(space, rosette_mesh, u, interface)
        epsilon = interface.epsilon
    return TipIntensity(
        interaction=ROOT_MM * complex(integral.KI, integral.KII),
        extrapolation=ROOT_MM * extrapolated,
        T=integral.T,
        scale=ROOT_MM * integral.k_scale,
        epsilon=epsilon,
    )
