"""Round bars in tension by axisymmetric elasticity: a notch's K_t, and K of cracks with a circular front."""

from dataclasses import dataclass

from ...meshing.solid.axisymmetric import RingMesh, mesh_notch, mesh_ring_crack
from ...model import fields
from ...model.annotations import Keys, Quantity
from ...model.bodies.solids import RoundBar
from ...model.errors import InputError
from ...model.material import Material
from ...model.units import ROOT_MM
from ..elasticity import k_from_energy_release_rate
from ..sif.front_extrapolation import extrapolate_opening
from .axisymmetric_solver import ZERO_COORDINATE, energy_release_rate, notch_root_stress, solve_unit_tension

NOTCH_REFINEMENTS = (0.5, 1, 2, 4)
"""The meshes that K_t is found on. Each halves the elements' size, to show how K_t converges."""
CRACK_REFINEMENT = 3
"""How much finer a crack's section is than in 3D: one section costs far less than a sweep of them."""
ON_CRACK_PLANE = 1e-9
"""A node of the section that is less than this above the crack's plane is on it."""


@dataclass(frozen=True)
class NotchConcentration:
    """The stress concentration factor of a notched bar in tension.

    Attributes:
        Kt: the axial stress at the notch's root, over the mean stress on the net section.
        Kt_gross: the same stress, over the mean stress on the gross section.
        convergence: the unknowns and the `Kt` of each mesh, with the elements' size halved each time.
    """

    Kt: float
    Kt_gross: float
    convergence: tuple[tuple[int, float], ...]


@dataclass(frozen=True)
class RingCrack:
    """K of a crack whose front is a circle about the bar's axis.

    Attributes:
        KI: by the domain integral, in MPa√m.
        KI_extrapolation: by displacement extrapolation, in MPa√m.
        unknowns: the size of the model.
    """

    KI: float
    KI_extrapolation: float
    unknowns: int


def notch_concentration(material: Material | Keys, bar: RoundBar | Keys) -> NotchConcentration:
    """The stress concentration factor K_t of a round bar's notch in tension, with no crack.

    Args:
        material: a `Material`, or a dict of its keys.
        bar: a `RoundBar`, or a dict of its keys. A smooth bar has a K_t of 1.

    Returns:
        `Kt` on the net section, `Kt_gross`, and `convergence`: the unknowns and `Kt` of four ever finer meshes.

    Example:
        >>> import crackfront as cf
        >>> steel = cf.Material(E="210 GPa", nu=0.3)
        >>> bar = cf.RoundBar(diameter=10, length=50, notch_radius=1, notch_depth=1)
        >>> round(cf.notch_concentration(steel, bar).Kt, 1)
        2.2
    """
    material, bar = _parse_material_and_bar(material, bar)
    if not bar.notch_depth:
        return NotchConcentration(1.0, 1.0, ())
    net_over_gross_area = (bar.depth / bar.diameter) ** 2
    convergence = []
    for refine in NOTCH_REFINEMENTS:
        nodes, cells = mesh_notch(bar, refine)
        ligament = nodes[:, 1] < ZERO_COORDINATE * bar.depth
        u = solve_unit_tension(material, nodes, cells, ligament)
        Kt = net_over_gross_area * notch_root_stress(material, nodes, cells, u)
        convergence.append((nodes.size, Kt))
    return NotchConcentration(Kt, Kt / net_over_gross_area, tuple(convergence))


def penny_crack(
    material: Material | Keys, bar: RoundBar | Keys, a: Quantity, tension: Quantity, refine: float = 1.0
) -> RingCrack:
    """K of a circular crack on the axis of a round bar in tension.

    Args:
        material: a `Material`, or a dict of its keys.
        bar: a `RoundBar`, smooth or notched, or a dict of its keys.
        a: the crack's radius, in mm.
        tension: the stress on the gross section, in MPa.
        refine: divides the elements' sizes, from 0.5 to 4; default 1.

    Returns:
        `KI` by the domain integral and `KI_extrapolation`, both in MPa√m, and the number of `unknowns`.

    Example:
        >>> import crackfront as cf
        >>> steel = cf.Material(E="210 GPa", nu=0.3)
        >>> bar = cf.RoundBar(diameter=10, length=50)
        >>> round(cf.penny_crack(steel, bar, a=1, tension=100).KI, 1)
        3.6
    """
    return _ring_crack(material, bar, a, tension, refine, grows_outwards=True)


def circumferential_crack(
    material: Material | Keys, bar: RoundBar | Keys, a: Quantity, tension: Quantity, refine: float = 1.0
) -> RingCrack:
    """K of a crack that runs all round a round bar in tension.

    Args:
        material: a `Material`, or a dict of its keys.
        bar: a `RoundBar`, smooth or notched, or a dict of its keys.
        a: the crack's depth from the surface, or from the notch's root, in mm.
        tension: the stress on the gross section, in MPa.
        refine: divides the elements' sizes, from 0.5 to 4; default 1.

    Returns:
        `KI` by the domain integral and `KI_extrapolation`, both in MPa√m, and the number of `unknowns`.

    Example:
        >>> import crackfront as cf
        >>> steel = cf.Material(E="210 GPa", nu=0.3)
        >>> bar = cf.RoundBar(diameter=10, length=50)
        >>> round(cf.circumferential_crack(steel, bar, a="0.5 mm", tension=100).KI, 1)
        4.7
    """
    return _ring_crack(material, bar, a, tension, refine, grows_outwards=False)


def _parse_material_and_bar(material: Material | Keys, bar: RoundBar | Keys) -> tuple[Material, RoundBar]:
    with fields.under_key("material"):
        material = Material.parse(material)
    with fields.under_key("bar"):
        bar = RoundBar.parse(bar)
    return material, bar


def _ring_crack(
    material: Material | Keys, bar: RoundBar | Keys, a: Quantity, tension: Quantity, refine: float, grows_outwards: bool
) -> RingCrack:
    """Check the arguments as the user wrote them, then mesh and solve."""
    material, bar = _parse_material_and_bar(material, bar)
    radius = bar.depth / 2
    with fields.under_key("a"):
        size = fields.length(a)
        if size >= radius:
            raise InputError("", f"{size:g} mm must be less than the radius of the cracked section, {radius:g} mm")
    with fields.under_key("tension"):
        stress = fields.number("stress")(tension)
    with fields.under_key("refine"):
        refine = fields.number(at_least=0.5, at_most=4)(refine)
    front_radius = size if grows_outwards else radius - size
    mesh = mesh_ring_crack(bar, front_radius, grows_outwards, CRACK_REFINEMENT * refine)
    return _solve_ring_crack(material, mesh, stress)


def _solve_ring_crack(material: Material, mesh: RingMesh, tension: float) -> RingCrack:
    nodes, section = mesh.nodes, mesh.section
    ligament = (section.u >= 0) & (section.v < ON_CRACK_PLANE)
    u = solve_unit_tension(material, nodes, mesh.cells, ligament)
    by_integral = k_from_energy_release_rate(material, energy_release_rate(material, mesh, u))
    behind_front = abs(nodes[section.face_corners, 0] - nodes[0, 0])
    by_extrapolation = extrapolate_opening(material, behind_front, u[section.face_corners, 1])
    return RingCrack(float(tension * ROOT_MM * by_integral), float(tension * ROOT_MM * by_extrapolation), nodes.size)
