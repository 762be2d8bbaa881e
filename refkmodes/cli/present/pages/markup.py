"""Build an HTML page from sections and tables.

Arguments whose names end in `_html` are inserted as they are. All others are plain text, and are
escaped here. The user's text must go through `escape_text` before it becomes part of any HTML.
"""

from collections.abc import Iterable, Sequence
from html import escape

from refkmodes.cli.shortening import escape_unprintable

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2733; background: #fff;
  max-width: 1120px; margin: 2.2rem auto; padding: 0 1.2rem; }
h1 { font-size: 1.7rem; margin: 0; overflow-wrap: anywhere; }
h2 { font-size: 1.15rem; margin: 2.2rem 0 0; }
p { color: #52606d; margin: .2rem 0 .8rem; max-width: 48rem; overflow-wrap: break-word; }
.facts { display: flex; flex-wrap: wrap; gap: .6rem; margin: 1rem 0; }
.facts div { background: #f1f5f9; border-radius: 6px; padding: .5rem 1.1rem; color: #52606d; }
.facts b { display: block; font-size: 1.35rem; color: #1c2733; }
.pair { display: flex; flex-wrap: wrap; column-gap: 2.5rem; align-items: flex-start; }
.pair > .chart { flex: 1 1 26rem; max-width: 520px; }
.pair > .scroll { flex: none; max-width: 100%; }
/* What is too wide scrolls sideways. A shadow shows while there is more on the right. */
.scroll { overflow-x: auto; width: fit-content; max-width: 100%;
  background: linear-gradient(to left, #fff 60%, #fff0) right / 40px 100% no-repeat local,
    linear-gradient(to left, #1c273366, #1c273300) right / 14px 100% no-repeat; }
section { overflow-x: auto; }
section > svg { min-width: 44rem; }
svg { max-width: 100%; height: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .25rem .7rem; text-align: right; border-bottom: 1px solid #e4e9ef; }
th { font-weight: 600; }
thead th { border-bottom: 2px solid #b9c4d0; white-space: nowrap; }
th:first-child, .words { text-align: left; }
td svg { max-width: none; vertical-align: middle; }
.plain td { white-space: nowrap; }
.counts tbody th { font-weight: 400; vertical-align: top; max-width: min(26rem, 40vw);
  overflow-wrap: break-word; }
.trait { display: inline-block; margin: .1rem 1rem .1rem 0; overflow-wrap: anywhere; }
.trait small { white-space: nowrap; }
small { color: #52606d; font-weight: 400; }
.grid { font-size: 13px; line-height: 1.25; }
.grid td, .grid thead th + th { text-align: center; padding: .2rem .45rem; min-width: 1.9rem;
  width: 6.5rem; max-width: 11rem; overflow-wrap: break-word; }
.grid td { border: 1px solid #fff; }
.grid small { display: block; font-size: 10.5px; color: #3d4a57; }
.grid tbody th { font-weight: 400; position: sticky; left: 0; background: #fff;
  min-width: min(10rem, 21vw); max-width: min(26rem, 30vw); overflow-wrap: break-word; }
.grid .one-row { color: #52606d; font-style: italic; }
.grid .apart { font-weight: 700; box-shadow: inset 0 0 0 2px #b4470c; }
details { border-top: 1px solid #e4e9ef; padding: .6rem 0; }
summary { cursor: pointer; font-weight: 600; }
footer { margin: 2.5rem 0 0; font-size: 13px; color: #52606d; }
* { print-color-adjust: exact; }
@media (max-width: 600px) {
  body { margin: 1.2rem auto; padding: 0 .7rem; }
  h1 { font-size: 1.35rem; }
  table, .grid { font-size: 12px; }
  th, td { padding: .25rem .22rem; }
  .grid td, .grid thead th + th { padding: .2rem; max-width: 5.2rem; }
  .chart text { font-size: 17px; }
  .bar { display: none; }
  thead th { white-space: normal; }
  .sizes tr { display: grid; grid-template-columns: repeat(4, 1fr); }
  .sizes .words { grid-column: 1 / -1; }
  .sizes tbody tr > :not(.words) { border: 0; background: #f1f5f9; }
  .sizes thead .words { display: none; }
  /* Each name gets a line of its own above its values, and stays in view while they scroll. */
  .modes .scroll { width: auto; }
  .modes table { display: grid; grid-template-columns: repeat(var(--clusters), 1fr); }
  .modes thead, .modes tbody, .modes tr { display: contents; }
  .modes .grid td, .modes .grid thead th + th { width: auto; max-width: none;
    min-width: min-content; }
  .modes .grid th:first-child { grid-column: 1 / -1; position: sticky; left: 0; border: 0;
    box-sizing: border-box; max-width: calc(100vw - 2.4rem); padding-top: .6rem; }
  .modes .grid th:first-child small { display: inline; margin-left: .4rem; }
}
"""
_PAPER_CITATION = (
    "Z. He, Farthest-Point Heuristic based Initialization Methods for K-Modes Clustering"
)


def escape_text(value: object) -> str:
    """Return `value` as HTML that shows its text, safe within an element or a quoted attribute."""
    return escape(escape_unprintable(str(value)))


def render_page(title: str, parts_html: Iterable[str]) -> str:
    """Return a complete HTML document, whose policy forbids scripts and outside requests."""
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en">',
        "<head>",
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none'; style-src 'unsafe-inline'\">",
        f"<title>{escape_text(title)}</title>",
        f"<style>{_STYLE}</style>",
        "</head>",
        "<body>",
        f"<h1>{escape_text(title)}</h1>",
        *parts_html,
        f"<footer>Made by refkmodes, after {_PAPER_CITATION}.</footer>",
        "</body>",
        "</html>",
    ]
    return "\n".join(lines) + "\n"


def render_section(title: str, introduction: str, body_html: str) -> str:
    """Return a section with a heading, a paragraph of introduction and a body."""
    heading_html = f"<h2>{escape_text(title)}</h2><p>{escape_text(introduction)}</p>"
    return f"<section>{heading_html}\n{body_html}</section>"


def render_folded(heading: str, body_html: str) -> str:
    """Return a part of the page that shows only its heading until the reader opens it."""
    return f"<details><summary>{escape_text(heading)}</summary>\n{body_html}</details>"


def render_table(
    header_html: Iterable[str], rows_html: Iterable[Iterable[str]], *, css_class: str = "plain"
) -> str:
    """Return a table that scrolls sideways if it is too wide for the window.

    The header and each row are lists of finished <th> and <td> elements.
    """
    head = f"<tr>{''.join(header_html)}</tr>"
    body = "\n".join(f"<tr>{''.join(row)}</tr>" for row in rows_html)
    table = f'<table class="{css_class}"><thead>{head}</thead>\n<tbody>{body}</tbody></table>'
    return f'<div class="scroll">{table}</div>'


def render_text_table(rows: Sequence[Sequence[str]]) -> str:
    """Return a table of plain text. The first row and the first column are headings."""
    header, *body = rows
    header_html = [f"<th>{escape_text(cell)}</th>" for cell in header]
    rows_html = []
    for row_heading, *cells in body:
        cells_html = [f"<td>{escape_text(cell)}</td>" for cell in cells]
        rows_html.append([f"<th>{escape_text(row_heading)}</th>", *cells_html])
    return render_table(header_html, rows_html)
