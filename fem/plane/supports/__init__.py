"""Supports and grips as linear constraints: holds.py says what is held, and constraints.py imposes it."""
