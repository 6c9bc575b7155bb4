"""Plane elasticity of a cracked plate. Start at solver.py, which takes these steps in turn:

    1. space.py         numbers the unknowns on the mesh
    2. restraint.py     applies the supports and grips, with supports/
    3. loads/           turns the loads into nodal forces
    4. equilibrium.py   assembles and solves, with stiffness.py, condensation.py and substructure.py
    5. ../sif/tip.py    finds K and T
    6. solution.py      holds the result and its stresses, and checks.py gives its warnings

element.py, quadrature.py, projection.py and lookup.py serve them all. skfem_basis.py hands a solution to users.

Points and vectors are complex numbers, as in the mesher: a position is z = x + i y, a displacement u = u_x + i u_y.
"""
