"""From a case to its results: case files, running, and the `crackfront` command.

Follow a run from case_file.py (TOML to the `Case` of case.py) through running.py and analysis.py to result.py.
result_file.py opens a stored result, and output/ writes them. cli.py hands over to commands/. studies/ runs many
cases, verification/ compares formulae with finite elements, and user_code/ tracks the user's own functions.
"""
