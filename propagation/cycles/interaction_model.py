"""The load-interaction model as the user states it. The models themselves are in `propagation.interaction`."""

from ...model.annotations import Number, OptionalNumber
from ...model.errors import InputError
from ...model.fields import Checked, choice, declare, description, flag, number
from ...model.part import Part

MODEL_KEYS = {
    "wheeler": {"p", "zone"},
    "willenborg": {"shutoff"},
    "strip-yield": {"constants", "test_R", "test_stress", "constraint", "range_from", "tip_element", "precracked"},
}
"""The keys that each model takes."""


@description
class Interaction(Checked):
    """How a cycle's growth depends on the cycles before it. Every model needs the material's `yield_stress`.

    Args:
        model: "wheeler", "willenborg" or "strip-yield". Each takes only its own keys.
        p: Wheeler's exponent, from 0 to 20. That model requires it.
        zone: the plastic zone by which Wheeler's model measures a cycle: "peak", as Wheeler has it, or "cyclic", as
            Boljanović and Maksimović do. Default: "cyclic" with `R`, and "peak" otherwise, where it is the only one.
        shutoff: Willenborg's shut-off ratio, above 1: the overload ratio that stops growth. That model requires it.
        constants: whether the law's constants are for the "nominal" or the "effective" range. Strip yield requires
            it, and takes all the keys below. Handbook constants are nominal.
        test_R: the stress ratio of the test behind nominal constants, from -1 to below 1. Default: the case's `R`,
            with a warning.
        test_stress: that test's peak stress, in MPa. Default: the test was of this body.
        constraint: the factor on the tensile yield stress ahead of the tip, from 1 (thin sheet, the default) to 3.
        range_from: the stress at which the effective range starts: "consuming" (the default) or "opening".
        tip_element: the width of the bar element at the tip, in mm, from 0.0001 to 1. Default 0.005.
            With nominal constants it is an upper bound.
        precracked: whether the crack starts with the plastic wake of its first cycle, and not as a sharp cut.
            Default: true with nominal constants, false with effective ones.

    Example:
        >>> import crackfront as cf
        >>> cf.Interaction(model="wheeler", p=1.3).p
        1.3
        >>> cf.Interaction(model="strip-yield", constants="nominal", test_R=0.1).range_from
        'consuming'
    """

    model: str = declare(choice(*MODEL_KEYS))
    p: OptionalNumber = declare(number(at_least=0, at_most=20), default=None)
    shutoff: OptionalNumber = declare(number(above=1), default=None)
    constants: str | None = declare(choice("effective", "nominal"), default=None)
    test_R: OptionalNumber = declare(number(at_least=-1, below=1), default=None)
    test_stress: OptionalNumber = declare(number("stress", above=0), default=None)
    constraint: Number = declare(number(at_least=1, at_most=3), default=1.0)
    range_from: str = declare(choice("consuming", "opening"), default="consuming")
    tip_element: Number = declare(number("length", at_least=1e-4, at_most=1), default=0.005)
    precracked: bool | None = declare(flag, default=None)
    zone: str | None = declare(choice("cyclic", "peak"), default=None)

    def check(self) -> None:
        """Raise an `InputError` if the keys aren't those that the model takes."""
        if unexpected := self.given() - MODEL_KEYS[self.model] - {"model"}:
            raise InputError(min(unexpected), f"doesn't apply to the {self.model} model")
        if self.model == "wheeler" and self.p is None:
            raise InputError("p", "is missing: Wheeler's exponent comes from tests of your material")
        if self.model == "willenborg" and self.shutoff is None:
            raise InputError("shutoff", "is missing: it is the overload ratio that stops growth, often 2 to 3")
        if self.model == "strip-yield" and self.constants is None:
            raise InputError("constants", "is missing: say if the law is for the 'effective' or the 'nominal' range")
        test_keys = self.given() & {"test_R", "test_stress"}
        if self.constants == "effective" and test_keys:
            raise InputError(min(test_keys), "applies only with constants = 'nominal'")

    def check_part(self, case: Part, R: float | None) -> None:
        """Raise an `InputError` if nominal constants can't be traced to a test. `R` is the case's own."""
        if self.constants == "nominal" and self.test_R is None and (R is None or R < -1):
            raise InputError("test_R", "is missing: give the stress ratio at which the nominal constants were measured")
        if self.zone == "cyclic" and R is None:
            raise InputError("zone", "'cyclic' needs constant amplitude, R: a history would retard its own cycles")
        if self.test_stress and self.test_stress >= (case.material.yield_stress or 0):
            raise InputError("test_stress", f"must be below the yield stress, not {self.test_stress:g} MPa")
