"""Plasticity-induced crack closure, by Machida, Toyosada and Okamoto's strip-yield model. See docs/strip-yield.md.

The mechanics: start with `bars`, the bar elements along the crack's line. They rest on `influence` (the elastic
plate), `contact` (their stresses), `bar_mesh` (their widths), `residual_stretch` (the plastic wake) and `parameters`.

A life: `stepper` takes the crack through the stages of a `load_sequence`, in which each growing point has its own
`load_blocks`. A point is an `equivalent_crack`, whose `tip_closure` gives its growth rate. `setup` builds those from a
case, `nominal_law` converts nominal constants by the tests of `calibration`, and `reporting` has the warnings and
profiles. `threshold` simulates a load-shedding test.
"""
