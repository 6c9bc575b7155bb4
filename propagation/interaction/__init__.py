"""Load interaction: growth under cycles whose effect depends on the cycles before them.

`retardation` has Wheeler's and Willenborg's formulae. `cycle_stepper` takes a crack through a repeating history with
either or neither, by the compiled loop in `cycle_loop`: start there. `strip_yield` computes crack closure instead.
"""
