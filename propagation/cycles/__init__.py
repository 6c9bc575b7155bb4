"""The load cycles of a fatigue life, as the user describes them.

Start with `fatigue`, whose `Fatigue` joins a growth law to its cycles. `spectra` has the histories, blocks and
overloads, `rainflow` counts their cycles, and `interaction_model` has the keys of the load-interaction models.
"""
