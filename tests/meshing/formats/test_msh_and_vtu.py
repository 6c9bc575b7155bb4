"""gmsh's meshes as gmsh writes them, and VTU as meshio writes it or as VTK's file format lays it out."""

import math
import struct

import meshio
import pytest
from drawing_files import GEO, assert_is_the_plate, from_script, kinds, loops
from mesh_decks import area, bounds, named_length, shapes

from crackfront import InputError
from crackfront.meshing.drawings.reader import read_shapes


@pytest.mark.parametrize(("version", "binary"), [(2.2, 0), (2.2, 1), (4.0, 0), (4.1, 0), (4.1, 1)])
def test_saved_with_all_elements(tmp_path, version, binary):
    path = from_script(GEO, tmp_path / "part.msh", SaveAll=1, MshFileVersion=version, Binary=binary)
    assert_is_the_plate(loops(path), 1e-7)
    if version > 2.2:  # which drops the groups
        assert named_length(read_shapes(path), "top") == pytest.approx(120)


def test_a_script_beside_a_mesh_is_not_run(tmp_path):
    path = from_script(GEO, tmp_path / "part.msh")
    (tmp_path / "part.msh.opt").write_text("Delete Model;\n")
    assert_is_the_plate(loops(path), 1e-7)


@pytest.mark.parametrize("options", [{"binary": False}, {"compression": None}, {}, {"compression": "lzma"}])
def test_vtu_keeps_groups(tmp_path, options):
    meshio.write(
        tmp_path / "part.vtu", meshio.read(from_script(GEO, tmp_path / "a.msh", MshFileVersion=2.2)), **options
    )
    assert_is_the_plate(loops(tmp_path / "part.vtu"), 1e-7)
    assert named_length(read_shapes(tmp_path / "part.vtu"), "1") == pytest.approx(120)


def appended_vtu(points, cell_type):
    """One cell, in raw big-endian bytes."""
    arrays = [("d", [c for z in points for c in (z.real, z.imag, 0)]), ("q", range(len(points)))]
    arrays += [("q", [len(points)]), ("q", [cell_type])]
    data, offsets = b"", []
    for code, values in arrays:
        offsets.append(len(data))
        data += struct.pack(f">Q{len(values)}{code}", 8 * len(values), *values)
    names = ("connectivity", "offsets", "types")
    cells = "".join(
        f'<DataArray type="Int64" Name="{n}" format="appended" offset="{o}"/>' for n, o in zip(names, offsets[1:])
    )
    head = f"""<VTKFile type="UnstructuredGrid" version="2.3" byte_order="BigEndian" header_type="UInt64">
    <UnstructuredGrid><Piece NumberOfPoints="{len(points)}" NumberOfCells="1"><Cells>{cells}</Cells>
    <Points><DataArray type="Float64" format="appended" offset="0"/></Points></Piece></UnstructuredGrid>
    <AppendedData encoding="raw">_"""
    return head.encode() + data + b"</AppendedData></VTKFile>"


def test_a_cubic_lagrange_cell(tmp_path):
    """A quarter of a ring. VTK lists the third and fourth sides' nodes along the axes."""
    order = ["00", "30", "33", "03", "10", "20", "31", "32", "13", "23", "01", "02", "11", "21", "12", "22"]
    points = [(10 + 10 * int(i) / 3) * 1j ** (int(j) / 3) for i, j in order]
    (tmp_path / "part.vtu").write_bytes(appended_vtu(points, 70))
    assert area(read_shapes(tmp_path / "part.vtu")) == pytest.approx(75 * math.pi, rel=1e-4)


def test_a_pixel_and_an_unknown_cell(tmp_path):
    path = tmp_path / "part.vtu"
    path.write_bytes(appended_vtu([0, 4, 2j, 4 + 2j], 8))
    assert bounds(read_shapes(path)) == [0, 0, 4, 2]
    path.write_bytes(appended_vtu([0, 4, 4 + 2j, 2j], 77))
    with pytest.raises(InputError, match="VTK type 77"):
        read_shapes(path)


def test_an_octagon_is_told_by_its_names_or_else_warned_of(tmp_path):
    corners = [1j ** (k / 2) for k in range(8)]
    text = "*Node\n9, 0, 0\n" + "".join(f"{k + 1}, {z.real}, {z.imag}\n" for k, z in enumerate(corners))
    text += "*Element, type=CPS3\n" + "".join(f"{k + 1}, 9, {k + 1}, {(k + 1) % 8 + 1}\n" for k in range(8))
    assert "may have corners" in shapes(tmp_path, text)["warnings"][0]
    text += "".join(f"*Surface, name=side{k}\n{k + 1}, S2\n" for k in range(8))
    assert kinds(shapes(tmp_path, text)["outline"]) == ["Line"] * 8
