"""The frame of a page. Every piece of users' text goes through `text`."""

from collections.abc import Iterable, Sequence
from html import escape

from refkmodes.cli.present.terminal import printable

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2733; background: #fff;
  max-width: 1120px; margin: 2.2rem auto; padding: 0 1.2rem; }
h1 { font-size: 1.7rem; margin: 0; overflow-wrap: anywhere; }
h2 { font-size: 1.15rem; margin: 2.2rem 0 0; }
p { color: #52606d; margin: .2rem 0 .8rem; max-width: 48rem; }
.facts { display: flex; flex-wrap: wrap; gap: .6rem; margin: 1rem 0; }
.facts div { background: #f1f5f9; border-radius: 6px; padding: .5rem 1.1rem; color: #52606d; }
.facts b { display: block; font-size: 1.35rem; color: #1c2733; }
.pair { display: flex; flex-wrap: wrap; column-gap: 2.5rem; align-items: flex-start; }
.pair > * { flex: 1 1 24rem; min-width: 0; }
.scroll { overflow-x: auto; }
svg { max-width: 100%; height: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .25rem .7rem; text-align: right; border-bottom: 1px solid #e4e9ef; }
th { font-weight: 600; }
thead th { border-bottom: 2px solid #b9c4d0; white-space: nowrap; }
th:first-child, .words { text-align: left; }
td svg { max-width: none; vertical-align: middle; }
.trait { display: inline-block; margin-right: 1rem; overflow-wrap: anywhere; }
small { color: #52606d; font-weight: 400; }
.grid { font-size: 13px; line-height: 1.25; }
.grid td, .grid thead th + th { text-align: center; padding: .2rem .45rem; min-width: 1.9rem;
  width: 6.5rem; max-width: 11rem; overflow-wrap: break-word; }
.grid td { border: 1px solid #fff; }
.grid small { display: block; font-size: 10.5px; color: #3d4a57; }
.grid tbody th { font-weight: 400; position: sticky; left: 0; background: #fff;
  white-space: nowrap; }
.grid .apart { font-weight: 700; box-shadow: inset 0 0 0 2px #b4470c; }
details { border-top: 1px solid #e4e9ef; padding: .6rem 0; }
summary { cursor: pointer; font-weight: 600; }
footer { margin: 2.5rem 0 0; font-size: 13px; color: #52606d; }
* { print-color-adjust: exact; }
"""
_PAPER = "Z. He, Farthest-Point Heuristic based Initialization Methods for K-Modes Clustering"


def text(value: object) -> str:
    return escape(printable(str(value)))


def page(title: str, parts: Iterable[str]) -> str:
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            '<meta http-equiv="Content-Security-Policy" '
            "content=\"default-src 'none'; style-src 'unsafe-inline'\">",
            f"<title>{text(title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
            f"<h1>{text(title)}</h1>",
            *parts,
            f"<footer>Made by refkmodes, after {_PAPER}.</footer>\n</body>\n</html>\n",
        ]
    )


def section(title: str, lead: str, body: str) -> str:
    return f"<section><h2>{text(title)}</h2><p>{text(lead)}</p>\n{body}</section>"


def framed(head: Iterable[str], rows: Iterable[Iterable[str]], kind: str = "plain") -> str:
    """A table of finished <th> and <td> cells."""
    body = "\n".join(f"<tr>{''.join(row)}</tr>" for row in rows)
    return (
        f'<div class="scroll"><table class="{kind}"><thead><tr>{"".join(head)}</tr></thead>\n'
        f"<tbody>{body}</tbody></table></div>"
    )


def plain_table(rows: Sequence[Sequence[str]]) -> str:
    return framed(
        (f"<th>{text(cell)}</th>" for cell in rows[0]),
        ([f"<th>{text(r[0])}</th>", *(f"<td>{text(c)}</td>" for c in r[1:])] for r in rows[1:]),
    )


escape_text = text
render_page = page
render_section = section
render_text_table = plain_table
