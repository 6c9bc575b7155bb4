"""Read finite-element meshes from other programs' files.

Start at reader.py, which chooses by the file's suffix. Each reader gives a `MeshRecord` (record.py): nodes, cells and
named sets. drawings/mesh_file.py makes a plate of that.
"""
