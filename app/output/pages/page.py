"""The parts of a self-contained HTML page. Every function takes plain text and escapes it, unless it says HTML."""

import base64
import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from html import escape
from pathlib import Path
from typing import Any

from ..terminal import cell_text, evenly_spaced_indices, row_count


def asset(name: str) -> str:
    """The text of a style sheet or a script in this folder."""
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def page_html(title: str, sections: Iterable[str], script: str = "") -> str:
    """A page of HTML `sections`. The browser is told to fetch nothing, and to run no script but `script`."""
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    body = "\n".join(sections)
    script_html = f"<script>{script}</script>" if script else ""
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<link rel="icon" href="data:,">
<title>{escape(title)}</title>
<style>{asset("page.css")}</style>
</head>
<body>
<h1>{escape(title)}</h1>
{body}
{script_html}
</body>
</html>
"""


def section_html(heading: str, html: str) -> str:
    """A heading over some HTML, or nothing if there is no `html`."""
    return f"<section><h2>{escape(heading)}</h2>\n{html}</section>" if html else ""


def table_html(columns: Mapping[str, Any], most: int = 1000) -> str:
    """Columns of numbers or text, thinned to `most` rows. A heading's unit follows a line break."""
    count = row_count(columns)
    head = "".join(f"<th>{escape(heading)}</th>" for heading in columns).replace("\n", "<br>")
    rows = "\n".join(
        _row_html(values[row] for values in columns.values()) for row in evenly_spaced_indices(count, most)
    )
    note = f"<p class='note'>{most} of {count:,} rows.</p>" if count > most else ""
    return f"<div class='scroll'><table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table></div>{note}"


def _row_html(values: Iterable[Any]) -> str:
    cells = "".join(f"<td>{escape(cell_text(value))}</td>" for value in values)
    return f"<tr>{cells}</tr>"


def pairs_html(pairs: Iterable[tuple[str, str]]) -> str:
    """A table of names and their values."""
    rows = "\n".join(f"<tr><th>{escape(name)}</th><td>{escape(value)}</td></tr>" for name, value in pairs)
    return f"<table class='pairs'>{rows}</table>" if rows else ""


def figure_html(png: bytes, caption: str) -> str:
    image = f'<img alt="{escape(caption)}" src="data:image/png;base64,{base64.b64encode(png).decode()}">'
    return f"<figure>{image}<figcaption>{escape(caption)}</figcaption></figure>"


def warnings_html(warnings: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(warning)}</li>" for warning in warnings)
    return f"<ul class='warnings'>{items}</ul>" if items else "<p>None.</p>"


def notes_html(notes: Iterable[str]) -> str:
    return "".join(f"<p>{escape(note)}</p>" for note in notes)


def input_html(tables: Mapping[str, Any]) -> str:
    note = "In mm, N, MPa, degrees and MPa√m, but for a law's constants. A key that isn't listed has its default."
    return f"<p class='note'>{note}</p>{pairs_html(_dotted_keys(tables))}" if tables else ""


def versions_html(versions: Mapping[str, str]) -> str:
    listed = ", ".join(f"{name} {version}" for name, version in versions.items())
    return f"<p>{escape(listed)}</p>" if versions else ""


def _dotted_keys(value: Any, key: str = "") -> Iterator[tuple[str, str]]:
    """Nested tables as dotted keys, each with its value in full."""
    if isinstance(value, Mapping):
        for name, item in value.items():
            yield from _dotted_keys(item, f"{key}.{name}" if key else name)
    elif isinstance(value, list) and value and all(isinstance(item, Mapping) for item in value):
        for index, item in enumerate(value, 1):
            yield from _dotted_keys(item, f"{key}[{index}]")
    elif isinstance(value, str):
        yield key, value
    else:
        yield key, json.dumps(_rounded(value), ensure_ascii=False)


def _rounded(value: Any) -> Any:
    """Without the last bits that a change of unit leaves, or the ".0" of a whole number."""
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e12 else float(f"{value:.12g}")
    return [_rounded(item) for item in value] if isinstance(value, list) else value
