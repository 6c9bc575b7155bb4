"""The user's own functions (growth laws, criteria, sources of K): fingerprint them, and send them to workers.

Start at `freeze.py`, which freezes the functions in a case, and then `restore.py`, its counterpart in a worker.
`dependencies.py` finds the code and data that a function can reach, and `file_reads.py` the files that it opens.
"""
