"""Finite elements: from a mesh to displacements to K. The only place that touches scikit-fem.

    elasticity.py   Hooke's law, and every elastic constant derived from E and ν
    orthotropy.py   an orthotropic plate's compliance in any frame, and the roots of its complex fields
    sections.py     the material and the thickness of each region of a plate
    plane/          cracked plates: start at plane/solver.py
    solid/          surface cracks in 3D, and axisymmetric bars: start at solid/solver.py
    sif/            stress intensity factors from the displacements
    outputs/        the hot spot, the strain energy and the mouth's opening
    linalg/         every sparse factorisation and solve

Lengths are in mm, forces in N and stresses in MPa.
"""
