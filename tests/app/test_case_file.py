import re
from pathlib import Path

import pytest

from crackfront import InputError, read_case
from crackfront.app.case_file import MAX_BYTES

CLEAN = Path(__file__).parents[1] / "cases" / "paris.toml"
TEXT = CLEAN.read_text()


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "case.toml").write_bytes(text.encode(encoding))
    return read_case(tmp_path / "case.toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_as_windows_saves_it(tmp_path, encoding):
    assert read(tmp_path, f"# 20 °C\n{TEXT}".replace("\n", "\r\n"), encoding) == read_case(CLEAN)


def test_as_a_word_processor_saves_it(tmp_path):
    text = re.sub(r'"(.*)"', r"“\1”", TEXT).replace(" = ", "\u00a0= ").replace("e-10", "e−10")
    assert read(tmp_path, text) == read_case(CLEAN)


def test_a_repair_leaves_valid_text_alone(tmp_path):
    text = TEXT.replace("Centre crack, Paris law", "“TRUE” – or not").replace("60.35", "60.35\nsteady = False")
    case = read(tmp_path, text)
    assert (case.title, case.loads[0].steady) == ("“TRUE” – or not", False)


@pytest.mark.parametrize("change", [str.upper, str.lower])
def test_any_letter_case(tmp_path, change):
    case, clean = read(tmp_path, change(TEXT)), read_case(CLEAN)
    assert (case.material, case.body, case.loads, case.growth) == (
        clean.material,
        clean.body,
        clean.loads,
        clean.growth,
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.33", "0,33", "line 5: .*decimals with a point"),
        ("0.33", ".33", "line 5: .*a digit on each side"),
        ("73100", "73.1 GPa", "line 4: .*needs quotes"),
        ('"paris"', "paris", "line 28: .*text needs quotes"),
        ("R = 0.2", r'history = "C:\Users\me\block.txt"', "line 33: .*single quotes"),
        ("R = 0.2", r'history = "data\new.txt"', "fatigue.history: .*single quotes"),
        ("R = 0.2", 'history = "none.txt"', "fatigue.history: .*none.txt: no such file"),
        ("nu = 0.33", "nu = 0.33\nnu = 0.3", "line 6: .*already set"),
        ("nu = 0.33", "nu = 0.33\nNU = 0.3", "material.NU: is given twice"),
        ("width", "widht", "body.widht: .*did you mean 'width'"),
        ("152.4", '"6 ksi"', "body.width: 'ksi' is a unit of stress"),
        ("152.4", "[" * 20 + "]" * 20, "is nested deeper"),
        ("152.4", "[" * 5000, "is nested deeper"),
        ("width", "w." * 100_000 + "w", "is nested deeper"),
        ("152.4", "1" * 5000, "is not valid TOML"),
        ("title", "#" * MAX_BYTES, "is larger than the limit"),
        (TEXT, "# nothing yet", "is empty"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_is_named_with_its_file_and_place(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"case.toml: {message}"):
        read(tmp_path, TEXT.replace(old, new))
