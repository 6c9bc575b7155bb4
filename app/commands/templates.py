"""A commented case for each kind of body. A line that starts with "# " and holds " = " works when uncommented."""

from inspect import cleandoc

_PLANE = 'plane = "stress" # or "strain"'
_STRIP = "width = 100\nthickness = 2\n# length = 400 # four widths if left out"

# Each kind's title, body, crack, load and final size.
_KINDS = {
    "plate": (
        "A crack at a hole in a plate",
        """outline = [[-60, -120], [60, -120], [60, 120], [-60, 120]]
        holes = [{ center = [0, 0], radius = 10, name = "bore" }]
        # In place of outline and holes, `file` can name a drawing: DXF, STEP, .geo or a mesh.
        thickness = 2""",
        "points = [[10, 0], [12, 0]] # an end on a boundary is a mouth, and any other a tip",
        """along = [[-60, 120], [60, 120]]
        traction = [0, 60] # a stress, in x and y

        [[load]] # loads that balance need no [[support]]
        along = [[-60, -120], [60, -120]]
        traction = [0, -60]""",
        10,
    ),
    "six-hole-plate": (
        "A beam with six holes, in three-point bending",
        "# Every dimension has a default.\n# thickness = 12.7\n# hole_radius = 6.35",
        "a = 38.1 # upwards from the bottom edge\noffset = 127 # to the left of mid-span",
        "force = 44480 # downwards, at mid-span",
        60,
    ),
    "sen": (
        "A single-edge-notch strip under a slanted force",
        "width = 38.1\nthickness = 1.6",
        "a = 3",
        "force = 2758\nangle = 30 # 0 is pure opening",
        12,
    ),
    "arcan": (
        "An Arcan specimen",
        "width = 38.1 # of the waist\nthickness = 1.6",
        "a = 3 # from the notch's root",
        "force = 2758\nangle = 60 # 0 is pure opening",
        12,
    ),
    "edge-crack": ("An edge crack in a strip", _STRIP, "a = 10", "tension = 50\n# bending = 10 # opens the crack", 25),
    "centre-crack": (
        "A centre crack in a strip",
        _STRIP,
        "a = 10 # half the crack's length\n# angle = 20 # anticlockwise from the width's direction",
        "tension = 60",
        30,
    ),
    "double-edge-crack": ("A crack in each edge of a strip", _STRIP, "a = 10 # of each crack", "tension = 60", 30),
    "compact-tension": (
        "A compact tension specimen, C(T)",
        "width = 50 # from the load line\nthickness = 12.5",
        "a = 15 # from the load line",
        "force = 5000 # on each pin",
        30,
    ),
    "single-edge-bend": (
        "A three-point bend specimen, SE(B)",
        "width = 50 # the beam's depth\nthickness = 25\n# span = 200 # four widths if left out",
        "a = 15",
        "force = 10000",
        28,
    ),
    "cracked-hole": (
        "A crack at a hole in a strip",
        f"{_STRIP}\nradius = 5\ncracks = 1 # or 2, one on each side",
        "a = 2 # from the hole's edge",
        "tension = 60",
        15,
    ),
    "weld-joint": (
        "A surface crack at a weld's toe",
        """joint = "cruciform" # or "T"
        width = 200
        thickness = 20
        attachment_thickness = 12
        leg = 9 # of each fillet, along the plate""",
        "a = 1 # depth\nc = 4 # half the length on the surface",
        "tension = 80\n# bending = 20",
        6,
    ),
    "surface-crack-plate": (
        "A surface crack in a plate",
        "width = 100\nlength = 200\nthickness = 10",
        "a = 2 # depth\nc = 5 # half the length on the surface",
        "tension = 100\n# bending = 20 # puts the cracked face in tension",
        5,
    ),
    "round-bar": (
        "A surface crack in a round bar",
        "diameter = 20\nlength = 100\n# A notch takes notch_radius and notch_depth.",
        "a = 3 # depth\nc = 4 # the ellipse's other semi-axis; inf for a straight front",
        "tension = 100\n# bending = 20",
        6,
    ),
}
_SOLIDS = ("weld-joint", "surface-crack-plate", "round-bar")
_SOURCES = {"plate": '"fem"', "six-hole-plate": '"fem"', "weld-joint": '"handbook"'}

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
    title, body, crack, load, final_a = _KINDS[kind]
    return _CASE.format(
        title=title,
        kind=kind,
        body=cleandoc(body) + ("" if kind in _SOLIDS else f"\n{_PLANE}"),
        crack=crack,
        load=cleandoc(load),
        source=_SOURCES.get(kind, '"fem" # or "handbook", for a formula'),
        final_a=final_a,
    )
