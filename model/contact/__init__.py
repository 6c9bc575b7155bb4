"""Contact as the user describes it (`settings.py`), and the load states at which it is solved (`cases.py`)."""
