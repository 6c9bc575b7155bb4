"""Every sparse factorisation and solve. The only place that touches cvxopt.

Start at cholesky.py, which solves plates and axisymmetric bars with CHOLMOD. assembly.py builds its matrices, and
cvxopt_options.py keeps it independent of the user's settings.

dissection.py solves 3D brick meshes, in the order that dissection_tree.py finds and the memory that workspace.py holds.
"""
