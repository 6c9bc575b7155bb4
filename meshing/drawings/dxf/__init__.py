"""Read a DXF file.

records.py splits it into its header, tables, blocks and entities. blocks.py places the entities of each inserted block,
curves.py makes our curves of them, and sorting.py tells the part's own from the notes.
"""
