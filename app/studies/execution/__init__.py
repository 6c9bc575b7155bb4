"""How a study's runs get done: planned, sent to worker processes, and saved as they finish.

Start at `runner.py`. `planning.py` makes a `Task` (`task.py`) of each run, and `journal.py` knows those that are saved.
`dispatch.py` hands tasks to an executor (`executors.py`), whose threads each use a child process (`isolation.py`).
`shared_paths.py` and `vectorised_lives.py` save work where runs have the same K.
"""
