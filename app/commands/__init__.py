"""One module for each subcommand of `crackfront`, with its `add_arguments` and its `main`. Start at run.py.

app/cli.py loads only the one that is called. templates.py holds the cases that `crackfront new` writes.
"""
