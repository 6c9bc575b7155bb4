"""What the user should doubt in a solved step of a plate."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ...fem.plane.checks import has_sharp_profile, solution_warnings
from ...fem.plane.solution import PlateSolution
from ...model.geometry.segments import format_point
from ...model.mesh import Mesh
from ...model.part import Part
from ...model.settings import Sif
from ..orthotropic_tips import driving_force_at
from ..record import Log, Step, Tip
from ..tip_regions import sides_of, toughness_at
from .k_checks import AGREEMENT, FAR_APART, disagreement, meshes_apart, methods_apart

UNTRUSTED = "K and the life are not to be trusted"


def report_step(step: Step, sif: Sif, part: Part | None, log: Log) -> None:
    """Log the warnings of a step that is kept. With the `part`, K is compared with its toughness."""
    for topic, message in solve_warnings(step, sif):
        log.warn(message, topic)
    for name, _, tip in _named_tips(step):
        toughness = part and toughness_at(part, tip)
        if part and toughness and driving_force_at(part, tip) > toughness:
            log.warn(f"K is above the toughness at {name}: under these loads the crack is unstable.", "toughness")
        if part and toughness and len(set(sides_of(part, tip))) > 1:
            log.warn("On an interface the lower of the two toughnesses is used, but a bond may be much weaker.")
        if tip.error and sif.tolerance and tip.error > sif.tolerance:
            log.warn(f"On the finest mesh, K's error is still about {tip.error:.3%} at {name}.", "tolerance")
    if sif.refine < 1 and sif.tolerance is None:
        log.warn("With sif.refine below 1 the mesh is coarser than the default, and K can be 2% off.")


def solve_warnings(step: Step, sif: Sif) -> Iterator[tuple[str, str]]:
    """The topic and the message of each warning that one solve gives."""
    if isinstance(step.field, PlateSolution):
        yield from step.field.warnings.items()
        yield from solution_warnings(step.field)
    advice = " Raise sif.refine, or set sif.tolerance." if sif.tolerance is None else ""
    for name, number, tip in _named_tips(step):
        if tip.closed:
            yield f"closed {number}", f"K_I is negative at {name}: it is closed, and doesn't grow while it is."
        apart = disagreement(tip)
        if apart > AGREEMENT and not only_integral_holds(step, sif):
            message = f"The interaction integral and displacement extrapolation differ by {apart:.1%} at {name}."
            yield f"methods {number}", message + advice


def only_integral_holds(step: Step, sif: Sif) -> bool:
    """Whether K is the integral's, and a sharp profile or a contact's edge spoils the extrapolation on any mesh."""
    if sif.method != "interaction" or not isinstance(step.field, PlateSolution):
        return False
    contact = step.field.contact
    return bool(contact and not contact.is_smooth) or has_sharp_profile(step.field)


def with_warnings(step: Step, warnings: dict[str, str]) -> Step:
    """The step with more warnings, by topic, to be logged if it is kept."""
    assert isinstance(step.field, PlateSolution)
    return replace(step, field=replace(step.field, warnings=step.field.warnings | warnings))


def untrusted(solutions: list[Step]) -> dict[str, str]:
    """The warning for solutions of one layout that don't bear each other out."""
    last = solutions[-1]
    methods = max(methods_apart(last))
    meshes = max(meshes_apart(last, other) for other in solutions)
    others = f"other meshes differ from it by {meshes:.1%}" if len(solutions) > 1 else "no other mesh could be solved"
    message = (
        f"{UNTRUSTED} from a = {last.a:.5g} mm on. Solving again didn't settle K there: its two methods "
        f"differ by {methods:.1%}, and {others}."
    )
    return {"untrusted": message}


def poor_mesh(step: Step, on_default_mesh: Step) -> dict[str, str]:
    """The warning for a mesh of the user's choice whose K is far from the default mesh's."""
    apart = meshes_apart(step, on_default_mesh)
    if apart <= AGREEMENT:
        return {}
    message = (
        f"K on the mesh that [mesh] asks for is {apart:.1%} from that on the default mesh, at a = {step.a:.5g} mm. "
        "Choose a finer mesh, or set sif.tolerance."
    )
    return {"very poor mesh" if apart > FAR_APART else "poor mesh": message}  # a mild warning mustn't hide a grave one


def misfit_tip_size(step: Step, settings: Mesh) -> dict[str, str]:
    """The warning for a tip whose elements can't have the size that the user gave."""
    assert isinstance(step.field, PlateSolution)
    for rosette in (rosette_mesh.rosette for rosette_mesh in step.field.mesh.rosettes):
        if settings.tip_size and not math.isclose(rosette.tip_size, settings.tip_size):
            if rosette.tip_size > settings.tip_size:
                cause = "rounding allows no shorter"
            else:
                cause = "the nearest edge, kink or load, or mesh.size, leaves no more room"
            message = (
                f"The elements at the tip at {format_point(rosette.centre)} are {rosette.tip_size:.3g} mm long, "
                f"not mesh.tip_size = {settings.tip_size:.3g} mm: {cause}."
            )
            return {"tip size": message}
    return {}


def _named_tips(step: Step) -> Iterator[tuple[str, int, Tip]]:
    for number, tip in enumerate(step.tips, 1):
        if tip.KI is not None:
            yield f"tip {number} at {format_point(complex(tip.x, tip.y))}", number, tip
