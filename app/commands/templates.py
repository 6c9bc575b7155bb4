"""A commented case for each kind of body. A line that starts with "# " and holds " = " works when uncommented."""

from inspect import cleandoc
from typing import NamedTuple

_PLANE = 'plane = "stress" # or "strain"'
_STRIP = "width = 100\nthickness = 2\n# length = 400 # four widths if left out"


class _Example(NamedTuple):
    """What differs between the kinds of body. `body`, `crack` and `load` are the lines of those tables."""

    title: str
    body: str
    crack: str
    load: str
    final_a: int
    source: str = '"fem" # or "handbook", for a formula'
    is_solid: bool = False


_EXAMPLES = {
    "plate": _Example(
        title="A crack at a hole in a plate",
        body="""outline = [[-60, -120], [60, -120], [60, 120], [-60, 120]]
        holes = [{ center = [0, 0], radius = 10, name = "bore" }]
        # In place of outline and holes, `file` can name a drawing: DXF, STEP, .geo or a mesh.
        thickness = 2""",
        crack="points = [[10, 0], [12, 0]] # an end on a boundary is a mouth, and any other a tip",
        load="""along = [[-60, 120], [60, 120]]
        traction = [0, 60] # a stress, in x and y

        [[load]] # loads that balance need no [[support]]
        along = [[-60, -120], [60, -120]]
        traction = [0, -60]""",
        final_a=10,
        source='"fem"',
    ),
    "six-hole-plate": _Example(
        title="A beam with six holes, in three-point bending",
        body="# Every dimension has a default.\n# thickness = 12.7\n# hole_radius = 6.35",
        crack="a = 38.1 # upwards from the bottom edge\noffset = 127 # to the left of mid-span",
        load="force = 44480 # downwards, at mid-span",
        final_a=60,
        source='"fem"',
    ),
    "sen": _Example(
        title="A single-edge-notch strip under a slanted force",
        body="width = 38.1\nthickness = 1.6",
        crack="a = 3",
        load="force = 2758\nangle = 30 # 0 is pure opening",
        final_a=12,
    ),
    "arcan": _Example(
        title="An Arcan specimen",
        body="width = 38.1 # of the waist\nthickness = 1.6",
        crack="a = 3 # from the notch's root",
        load="force = 2758\nangle = 60 # 0 is pure opening",
        final_a=12,
    ),
    "edge-crack": _Example(
        title="An edge crack in a strip",
        body=_STRIP,
        crack="a = 10",
        load="tension = 50\n# bending = 10 # opens the crack",
        final_a=25,
    ),
    "centre-crack": _Example(
        title="A centre crack in a strip",
        body=_STRIP,
        crack="a = 10 # half the crack's length\n# angle = 20 # anticlockwise from the width's direction",
        load="tension = 60",
        final_a=30,
    ),
    "double-edge-crack": _Example(
        title="A crack in each edge of a strip",
        body=_STRIP,
        crack="a = 10 # of each crack",
        load="tension = 60",
        final_a=30,
    ),
    "compact-tension": _Example(
        title="A compact tension specimen, C(T)",
        body="width = 50 # from the load line\nthickness = 12.5",
        crack="a = 15 # from the load line",
        load="force = 5000 # on each pin",
        final_a=30,
    ),
    "single-edge-bend": _Example(
        title="A three-point bend specimen, SE(B)",
        body="width = 50 # the beam's depth\nthickness = 25\n# span = 200 # four widths if left out",
        crack="a = 15",
        load="force = 10000",
        final_a=28,
    ),
    "cracked-hole": _Example(
        title="A crack at a hole in a strip",
        body=f"{_STRIP}\nradius = 5\ncracks = 1 # or 2, one on each side",
        crack="a = 2 # from the hole's edge",
        load="tension = 60",
        final_a=15,
    ),
    "weld-joint": _Example(
        title="A surface crack at a weld's toe",
        body="""joint = "cruciform" # or "T"
        width = 200
        thickness = 20
        attachment_thickness = 12
        leg = 9 # of each fillet, along the plate""",
        crack="a = 1 # depth\nc = 4 # half the length on the surface",
        load="tension = 80\n# bending = 20",
        final_a=6,
        source='"handbook"',
        is_solid=True,
    ),
    "surface-crack-plate": _Example(
        title="A surface crack in a plate",
        body="width = 100\nlength = 200\nthickness = 10",
        crack="a = 2 # depth\nc = 5 # half the length on the surface",
        load="tension = 100\n# bending = 20 # puts the cracked face in tension",
        final_a=5,
        is_solid=True,
    ),
    "round-bar": _Example(
        title="A surface crack in a round bar",
        body="diameter = 20\nlength = 100\n# A notch takes notch_radius and notch_depth.",
        crack="a = 3 # depth\nc = 4 # the ellipse's other semi-axis; inf for a straight front",
        load="tension = 100\n# bending = 20",
        final_a=6,
        is_solid=True,
    ),
}

_CASE = """\
# Bare numbers are in mm, N, MPa and degrees, and K in MPa*m^0.5. Quote any other unit: "1.5 in".
# Widths and lengths are whole, and tension and bending are gross-section stresses.
title = "{title}"

[material]
E = 73100
nu = 0.33
# yield_stress = 324 # growth stops when the net section yields
# toughness = 35 # growth stops when K reaches it

[body]
kind = "{kind}"
{body}

[[crack]]
{crack}

[[load]]
{load}

[sif]
source = {source}

# As it stands, K is computed once. For growth, uncomment the next table, and for a life the one after it too.

# [growth]
# final_a = {final_a}

# [fatigue]
# law = "paris"
# C = 1e-10 # an example: use your own material's constants
# m = 3
# rate_unit = "m/cycle"
# k_unit = "MPa*m^0.5"
# R = 0.1 # the loads above are the cycle's peak
"""


def template(kind: str) -> str:
    """The text of a case file for this kind of body."""
    example = _EXAMPLES[kind]
    body = cleandoc(example.body)
    if not example.is_solid:
        body += f"\n{_PLANE}"
    return _CASE.format(
        title=example.title,
        kind=kind,
        body=body,
        crack=example.crack,
        load=cleandoc(example.load),
        source=example.source,
        final_a=example.final_a,
    )
