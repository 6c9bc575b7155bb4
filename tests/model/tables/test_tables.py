import datetime
import math
import zipfile

import openpyxl
import pytest

from crackfront import InputError
from crackfront.model import text
from crackfront.model.tables import cells, reader
from crackfront.model.tables.headings import SIZE, Meaning, understand
from crackfront.model.tables.reader import TableFile, TableKind
from crackfront.model.tables.workbook import MAX_UNPACKED_BYTES
from crackfront.propagation.cycles.history_file import read_cycles
from crackfront.propagation.cycles.spectra import Origin

K = Meaning("K", "k", "stress intensity")
HISTORY = (0.0, 0.9, -0.1, 1.0, 0.25)
COLUMNS = ((1.0, 2.5, 10.0), (5.25, 8.5, 1200.0))


def read_history(path):
    return read_cycles(Origin(TableFile(path)))


def read_table(path, **options):
    return reader.read_table(TableFile(path), TableKind((SIZE, K), **options))


def numbers(table):
    return tuple(tuple(column.values.tolist()) for column in table.columns)


@pytest.fixture
def saved(tmp_path):
    def save(content, encoding="utf-8"):
        (tmp_path / "data.csv").write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return tmp_path / "data.csv"

    return save


def workbook(path, *sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path / "data.xlsx")
    return path / "data.xlsx"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends(saved, encoding, newline):
    assert text.read_text(saved(f"Prüfung 5 µm{newline}é{newline}", encoding)) == "Prüfung 5 µm\né\n"


def test_a_file_of_mixed_encodings(saved):
    assert text.read_text(saved("MPa√m ".encode() + "20 °C".encode("cp1252"))) == "MPa√m 20 °C"


def test_a_path_written_on_windows(tmp_path):
    (tmp_path / "Loads").mkdir()
    (tmp_path / "Loads" / "block.TXT").write_text("1")
    assert text.read_text(tmp_path / "loads\\Block.txt") == "1"


@pytest.mark.parametrize(
    "content",
    [
        "0\n0.9\n-0.1\n1\n0.25",
        "0\n0,9\n-0,1\n1\n0,25\n",
        "0,0\n0,9\n-0,1\n1,0\n0,25\n",
        "Block 7, left wing\n\nfactor\n0\n\n.9\n−0.1\n+1.\n2.5E-01\n\n",
        "Block 7, left wing\n0\n0,9\n-0,1\n1\n0,25\n",
        "2024-T3 spectrum\n2025-03-01\n0\n0.9\n-0.1\n1\n0.25\n",
        "# made by hand\n0\n0.9 # gust\n-0.1\n1\n2.5D-1\n",
        "0 0.9 -0.1 1 0.25\n",
        "0,0.9,-0.1,1,0.25\n",
        "time,load\n0,0\n1,0.9\n2,-0.1\n3,1\n4,0.25\n",
        "Load,Time (s)\n0,0\n0.9,1\n-0.1,2\n1,3\n0.25,4\n",
        ",time,load\n0,0,0\n1,.1,0.9\n2,.2,-0.1\n3,.3,1\n4,.4,0.25\n",
        "Messung 3;\n;\nZeit [s];Last\n0;0\n0,1;0,9\n;\n0,2;-0,1\n0,3;1\n0,4;0,25\n",
        'sep=;\n"t";"f"\n"0";"0"\n"1";"0,9"\n"2";"-0,1"\n"3";"1"\n"4";"0,25"\n',
        '"0"\n"0,9"\n"-0,1"\n"1"\n"0,25"\n',
        "0 0\n0,5 0,9\n1 -0,1\n1,5 1\n2 0,25\n",
        "0\t0\n1\t0.9\n2\t-0.1\n3\t1\n4\t0.25\n",
        "when,load\n10:00:00,0\n10:00:01,0.9\n10:00:02,-0.1\n10:00:03,1\n10:00:04,0.25\n",
        "0%\n90%\n-10%\n100%\n25%\n",
        "load (%)\n0\n90\n-10\n100\n25\n",
        "load (%)\n0%\n90 %\n-10%\n100%\n25%\n",
        "Percent of limit load\n0\n90\n-10\n100\n25\n",
        "t,load %\n0,0\n1,90\n2,-10\n3,100\n4,25\n",
        "Spectrum at 80% of the limit\n0\n0.9\n-0.1\n1\n0.25\n",
        "s,N\n0,0\n1,0.9\n2,-0.1\n3,1\n4,0.25\n",
        "n,peak\n1,0\n2,0.9\n3,-0.1\n4,1\n5,0.25\n",
        "#" * 60 + "\n# Rig 2\n" + "#" * 60 + "\nt,load\n(s),(-)\n0,0\n1,0.9\n2,-0.1\n3,1\n4,0.25\n",
        "0,\n0.9,\n-0.1,\n1,\n0.25,\n",
    ],
)
def test_histories_as_people_save_them(saved, content):
    assert read_history(saved(content)) == pytest.approx(HISTORY)


def test_whole_numbers_beside_a_time(saved):
    assert read_history(saved("0,0\n1,1\n2,0\n3,2\n")) == (0, 1, 0, 2)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no numbers"),
        ("0\n1\nO.5\n1\n", "line 3: 'O.5' is not a number"),
        ("O.5\n1\n0\n1\n", "line 1: 'O.5' is not a number"),
        ("load\n#N/A\n1\n0\n1\n", "line 2: '#N/A' is not a number"),
        ("about 0.5\n1\n0\n1\n", "line 1: 'about 0.5' is not a number"),
        ("load\n0.5?\n1\n0\n1\n", "line 2: '0.5.' is not a number"),
        ("1.5 (overload)\n1\n0\n1\n", "line 1: .* is not a number"),
        ("0\n1\nnan\n", "line 3: 'nan' is not a number"),
        ("0\n1\n1e999\n", "line 3: .* sensible size"),
        ("0\n1\n0\nmean 0.3\n", "line 4"),
        ("0,1\n1,0\n", "line 1: .* one number or two"),
        ("0\n1,000\n0\n", "line 2: '1,000' is ambiguous"),
        ("left,right\n100,10\n80,20\n", "any of 'left', 'right'"),
        ("TRUE\n1\n0\n", "line 1: 'TRUE' is not a number"),
        ("t,f\n0,0.5\n2,1\n1,0\n", "line 4: the time in column 1 goes backwards"),
        ("t,f\n0,0.5\n1,\n2,0\n", "line 3: 'f' has an empty cell"),
        ("t,f\n0,\n1,0.5\n2,0\n", "line 2: 'f' has an empty cell"),
        ("0,0.5 kN\n1,1.5 kN\n", "line 2: .*a unit goes in the header"),
        ("t,f\nabout 0,0\n1,0.5\n2,0\n", "line 2: 'about 0' is not a number"),
        (b"\x89PNG\r\n\x1a\n\x00\x01", "not a text file"),
        (b"\xd0\xcf\x11\xe0" + bytes(40), "save it as .xlsx"),
        (b"PK\x03\x04 cut short", "can't be read as an .xlsx"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(saved, content, message):
    with pytest.raises(InputError, match=f"data.csv: .*{message}"):
        read_history(saved(content))


@pytest.mark.parametrize(
    "content",
    [
        "a (mm),K (MPa√m)\n1,5.25\n2.5,8.5\n10,1200\n",
        "Run 12, 3 May\n\nA [MM]; k [mpa m^0.5]\n1; 5,25\n;\n2,5; 8,5\n10; 1.200,0\n",
        'a_mm,K_MPa_sqrt_m\n1,5.25\n2.5,8.5\n10,"1,200.0"\n',
        "a in mm\tK / MPa√m\n1\t5.25\n2.5\t8.5\n10\t1 200\n",
        "a,K\nmm,MPa√m\n1,5.25\n2.5,8.5\n10,1200\n",
        "  a      K\n (mm)  (MPa m^0.5)\n  1   5.25\n  2.5 8.5\n  10  1200\n",
        "# a [mm]  K [MPa sqrt(m)]\n1.0e+00 5.25e+00\n2.5e+00 8.5e+00\n1e1 1.2e3\n",
        "| a (mm) | K (MPa√m) |\n|---|---|\n| 1 | 5.25 |\n| 2.5 | 8.5 |\n| 10 | 1200 |\n",
        "id,a (mm),K (MPa√m),note\nP1,1,5.25,first\nP2,2.5,8.5,\nP3,10,1200,broke\n",
        "a mm  K MPa√m\n1 5.25\n2.5 8.5\n10 1200\n",
        "width,100\n\na (mm),K (MPa√m)\n1,5.25\n2.5,8.5\n10,1200\n",
    ],
)
def test_tables_as_people_save_them(saved, content):
    table = read_table(saved(content))
    assert all(column.has_unit for column in table.columns)
    assert tuple(tuple(table.take(*table.meaning(meaning))) for meaning in (SIZE, K)) == COLUMNS


def test_a_header_unit_is_converted_and_checked(saved):
    table = read_table(saved("a (in),K (ksi√in),size (kN)\n1,1,1\n2,10,1\n"))
    a, k, force = table.columns
    assert table.take(a).tolist() == [25.4, 50.8]
    assert table.take(k) == pytest.approx((1.0988, 10.988), rel=1e-4)
    with pytest.raises(InputError, match="unit of force, not of length"):
        table.take(force)


@pytest.mark.parametrize(
    ("heading", "unit", "scale"),
    [
        ("a (10^-3 in)", "in", 1e-3),
        ("a [×10⁻³ m]", "m", 1e-3),
        ("a (1e-3 m)", "m", 1e-3),
        ("Half crack length, a (mm)", "mm", 1),
        ("crack_length_in", "in", 1),
        ("Crack size (a)", "", 1),
    ],
)
def test_a_heading_is_understood_whole(heading, unit, scale):
    found = understand(heading, [SIZE])
    assert (found.meaning, found.unit, found.scale, found.scale_is_clear) == (SIZE, unit, scale, True)


def test_a_scale_that_could_go_either_way_is_refused(saved):
    table = read_table(saved("a x 1000,K\n1,1\n2,2\n"))
    with pytest.raises(InputError, match="multiplied or divided by 1000"):
        table.take(table.columns[0])


def test_other_numbers_settle_what_a_separator_means(saved):
    assert numbers(read_table(saved("a;N\n9,2;5.529\n9,4;10.408\n")))[1] == (5529, 10408)
    assert numbers(read_table(saved('a,N\n9.2,"5,529"\n9.4,"10,408"\n')))[1] == (5529, 10408)
    assert numbers(read_table(saved("a;K\n9,2;5,529\n9,4;10,408\n")))[1] == (5.529, 10.408)
    assert numbers(read_table(saved("a\tN\n9\t5,529\n10\t1,250,000\n")))[1] == (5529, 1250000)
    with pytest.raises(InputError, match=r"line 2: '5,529' is ambiguous"):
        read_table(saved("a;N\n9;5,529\n10;10,408\n"))


def test_decimal_commas_between_commas_are_refused(saved):
    for content in ("a,K\n1,5,25\n2,5,8,5\n", "a,K\n1,5,5,25\n2,5,8,5\n"):
        with pytest.raises(InputError, match=r"line \d: has \d cells"):
            read_table(saved(content))


def test_specimens_that_end_early_leave_gaps(saved):
    table = read_table(saved("a\tN1\tN2\n1\t0\t0\n2\t\t70\n3\t90\n"))
    assert tuple(table.lines) == (2, 3, 4)
    assert [list(map(math.isnan, column)) for column in numbers(table)[1:]] == [[0, 1, 0], [0, 0, 1]]


@pytest.mark.parametrize(
    "content",
    [
        "# rates\n        0.0   0.5\n1e-9\t\t2.1\t1.8\n1e-8\t\t4.0\t3.5\n",
        ",0.0,0.5\n1e-9,2.1,1.8\n1e-8,4.0,3.5\n",
        "da/dN;R = 0;R = 0,5\n1e-9;2,1;1,8\n1e-8;4;3,5\n",
        "da/dN 0 0.5\n1e-9 2.1 1.8\n1e-8 4 3.5\n",
    ],
)
def test_a_header_of_numbers(saved, content):
    table = read_table(saved(content), numeric_header=True)
    assert table.columns[2].text.endswith(("0.5", "0,5"))
    assert numbers(table) == ((1e-9, 1e-8), (2.1, 4), (1.8, 3.5))


def test_a_first_row_with_a_slip_is_no_header_of_numbers(saved):
    content = "R,dK,rate\n{},3,1e-9\n0.1,7,2e-8\n0.1,20,1e-6\n"
    table = read_table(saved(content.format("")), numeric_header=True)
    assert [column.text for column in table.columns] == ["R", "dK", "rate"]
    with pytest.raises(InputError, match="line 2: 'zero' is not a number"):
        read_table(saved(content.format("zero")), numeric_header=True)


def test_a_workbook_is_read(tmp_path):
    rows = [["Test 4"], [], [None, "time", "load"]]
    rows += [[None, datetime.time(9, 0, i), value] for i, value in enumerate([0, 0.9, "-0,1", 1, 1.125])]
    assert read_history(workbook(tmp_path, [["Notes"]], rows)) == (0, 0.9, -0.1, 1, 1.125)


@pytest.mark.parametrize("heading", ["load", "load (%)"])
def test_cells_that_a_workbook_shows_in_per_cent(tmp_path, heading):
    book = openpyxl.Workbook()
    book.active.append([heading])
    for row, value in enumerate(HISTORY, 2):
        book.active.cell(row, 1, value).number_format = "0.0%"
    book.save(tmp_path / "data.xlsx")
    assert read_history(tmp_path / "data.xlsx") == pytest.approx(HISTORY)


def test_an_ambiguous_workbook_is_refused(tmp_path):
    with pytest.raises(InputError, match="numbers on the sheets"):
        read_history(workbook(tmp_path, [[0], [1]], [[0], [2]]))
    with pytest.raises(InputError, match="line 3: has a formula with no saved value"):
        read_history(workbook(tmp_path, [[0], [1], ["=A2/2"], [1]]))


def test_a_file_past_a_limit_is_refused(saved, tmp_path):
    with pytest.raises(InputError, match="larger than the limit of 128 MB"):
        read_history(saved(b"0" * (reader.MAX_BYTES + 1)))
    with pytest.raises(InputError, match="more cells than the limit"):
        read_history(saved("0\n" * (cells.MAX_ROWS + 1)))
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("sheet", bytes(MAX_UNPACKED_BYTES + 1))
    with pytest.raises(InputError, match="unpacks to more than"):
        read_history(tmp_path / "big.xlsx")
    with pytest.raises(InputError, match="is a folder"):
        read_history(tmp_path)
