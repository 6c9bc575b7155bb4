"""What is read from a solved plate besides K: its `hot_spot.py`, and the energy and opening of `compliance.py`."""
