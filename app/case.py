"""A whole analysis: the cracked part, and what to do with it."""

from ..meshing.drawings.plate import read_drawing
from ..model.annotations import Keys, Parsed
from ..model.bodies.plate import Plate
from ..model.bodies.solids import SurfaceCrackBody
from ..model.drawn import with_drawn_points
from ..model.errors import InputError
from ..model.fields import declare, description, text, under_key
from ..model.load_cases import channels_of
from ..model.material import is_orthotropic
from ..model.part import MAX_CRACKS, Part
from ..model.settings import Growth, Sif
from ..propagation.cycles.fatigue import Fatigue
from .placed_cracks import with_placed_cracks
from .regions import check_regions, with_drawn_outlines


@description
class Case(Part):
    """A cracked part under load, and what to compute. With no `growth` and no `fatigue`, K is computed once.

    A dict of its keys may stand for any of the objects. Bare numbers are in mm, N, MPa and degrees.

    Args:
        material: a `Material`.
        body: a `Plate`, a specimen such as `CompactTension`, or a solid such as `RoundBar`.
        cracks: a list of `Crack`. A `Plate` with none gives its stresses and its hot spot.
        loads: a list of `Load`. It may be left out only if a support prescribes a displacement.
        supports: a list of `Support`. Default: none, which will do if the loads balance.
        mesh: a `Mesh`, which chooses a 2D model's elements. Default: cubic ones, sized for you.
        regions: a list of `Region`, the parts of a `Plate` with their own material or thickness. Default: none.
        contact: a `Contact`, which keeps a 2D model's crack faces from overlapping. Default: None.
        title: the heading of the printed result, the pictures and the report. Default: none.
        sif: a `Sif`, which says where K comes from. Default: finite elements.
        growth: a `Growth`, which says how far and in what steps the cracks grow. Default: None.
        fatigue: a `Fatigue`, with the growth law and the load cycles for a life. Default: None.

    Example:
        >>> import crackfront as cf
        >>> case = cf.Case(
        ...     material=cf.Material(E="70 GPa", nu=0.3),
        ...     body=cf.EdgeCrack(width="4 in", thickness=5),
        ...     cracks=[cf.Crack(a=20)],
        ...     loads=[cf.Load(tension=50)],
        ...     growth={"final_a": 30},
        ... )
        >>> case.growth == cf.Growth(final_a=30)
        True
    """

    title: str = declare(text, default="")
    sif: Parsed[Sif, Sif | Keys] = declare(Sif.parse, default=Sif())
    growth: Parsed[Growth | None, Growth | Keys | None] = declare(Growth.parse, default=None)
    fatigue: Parsed[Fatigue | None, Fatigue | Keys | None] = declare(Fatigue.parse, default=None)

    def check(self) -> None:
        """Read the body's drawing if it names one, and raise an `InputError` if the fields don't fit together."""
        self._read_drawing()
        object.__setattr__(self, "regions", with_drawn_outlines(self))
        if self.fatigue is not None:
            object.__setattr__(self, "fatigue", self.fatigue.for_part(self))
        if not self.cracks:
            self._check_uncracked()
        has_displacement = any(support.moves for support in self.supports)
        if not self.loads and not has_displacement:
            raise InputError("load", "is missing")
        if isinstance(self.body, Plate) and any(crack.at is not None for crack in self.cracks):
            object.__setattr__(self, "cracks", with_placed_cracks(self, self.fatigue))
        super().check()
        self._check_final_size()
        self._check_mesh()
        self._check_orthotropy()
        check_regions(self, self.sif, self.fatigue)
        self._check_contact()
        if self.fatigue is not None:
            self.fatigue.check_part(self)

    def _read_drawing(self) -> None:
        if not isinstance(self.body, Plate):
            return
        is_unread = self.body.is_unread
        if is_unread:
            with under_key("body"):
                object.__setattr__(self, "body", read_drawing(self.body))
        if any(crack.drawn is not None for crack in self.cracks):
            if self.body.drawing is None:
                raise InputError("crack.drawn", "applies only to a drawing, and the body has no `file`")
            object.__setattr__(self, "cracks", with_drawn_points(self.cracks, self.body.drawing, is_unread))
            if len(self.cracks) > MAX_CRACKS:
                raise InputError("crack.drawn", f"gives {len(self.cracks)} cracks, and the limit is {MAX_CRACKS}")

    def _check_mesh(self) -> None:
        if not self.mesh.given():
            return
        if isinstance(self.body, SurfaceCrackBody):
            raise InputError("mesh", f"applies only to 2D models, and a {self.body.kind} is 3D: use sif.refine")
        if self.sif.source != "fem":
            raise InputError("mesh", "applies only with sif.source = 'fem', since no other source of K has a mesh")

    def _check_contact(self) -> None:
        if not self.has_contact:
            return
        key = "contact" if self.contact else "load.clearance"
        if isinstance(self.body, SurfaceCrackBody):
            raise InputError(key, f"applies only to 2D models, and a {self.body.kind} is 3D")
        if self.sif.source != "fem":
            raise InputError(key, "needs sif.source = 'fem': a formula, a table or a function knows of no contact")
        if self.fatigue and self.fatigue.uses_strip_yield:
            cause = (
                "can't be used with strip yield, which closes the faces itself, and takes K to be linear in the load"
            )
            raise InputError(key, cause)
        if self.fatigue and self.fatigue.overloads and len(channels_of(self.loads, self.supports)) > 1:
            raise InputError(
                "fatigue.overload", "can't be used with contact and several channels: put it in the history"
            )

    def _check_orthotropy(self) -> None:
        if not any(map(is_orthotropic, self.materials)):
            return
        if self.growth and self.growth.criterion in ("merr", "sed"):
            raise InputError("growth.criterion", "an orthotropic material takes only 'mts', or your own function")
        if self.fatigue and self.fatigue.interaction and self.fatigue.interaction.model == "strip-yield":
            raise InputError("fatigue.interaction", "the strip-yield model is for isotropic materials only")

    def _check_uncracked(self) -> None:
        """Only a plate's stresses can be found without a crack."""
        if not isinstance(self.body, Plate) or self.growth or self.fatigue or self.sif.source != "fem":
            raise InputError("crack", "is missing")
        if self.sif.tolerance is not None:
            raise InputError("sif.tolerance", "is for K, and there is no crack; use sif.refine, or crackfront converge")

    def _check_final_size(self) -> None:
        a = self.cracks[0].a if self.cracks else None
        final_a = self.growth.final_a if self.growth else None
        if a and final_a and final_a <= a:
            raise InputError("growth.final_a", f"{final_a:g} mm is not above the first size, a = {a:g} mm")
