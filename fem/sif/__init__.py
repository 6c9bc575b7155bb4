"""Stress intensity factors from a solved mesh, each by two methods that check each other.

At a tip in a plate, start at tip.py. It calls interaction_integral.py, whose auxiliary fields are in
auxiliary_fields.py, and displacement_extrapolation.py. A tip between two regions has interface_k.py instead, with
interface_fields.py.

Along a front in 3D, start at front_domain_integral.py; front_extrapolation.py is the second method. front.py smooths
K along the front for both, and says where it is reported.

The methods give K in MPa√mm, and their callers turn it into MPa√m.
"""
