"""The sections of the HTML report that show what --bins and --split made of the file's columns."""

from collections.abc import Mapping

from refkmodes.cli.prepare.table import PreparedTable
from refkmodes.cli.present.pages.markup import escape_text, render_section, render_table
from refkmodes.cli.present.value_counts import count_values


def render_preparation_sections(table: PreparedTable) -> list[str]:
    """Return the HTML of a section on the binned columns and one on the split columns, if any."""
    sections = []
    if table.preparation.bins:
        introduction = "--bins cut these columns into ranges. Beside each is its number of rows."
        counts_by_name = {
            name: count_values(table, column_index)  # {range: its number of rows}
            for column_index, name in enumerate(table.column_names)
            if name in table.preparation.bins
        }
        body_html = _render_counts(counts_by_name, heading="Ranges")
        sections.append(render_section("Numbers as ranges", introduction, body_html))
    if table.preparation.splits:
        introduction = (
            "--split made a yes/no attribute of each option in these columns. Beside each is the "
            "number of rows that list it."
        )
        body_html = _render_counts(_count_options(table), heading="Options")
        sections.append(render_section("Lists as options", introduction, body_html))
    return sections


def _count_options(table: PreparedTable) -> dict[str, dict[str, int]]:
    """Map the name of each split column to the number of rows that list each of its options.

    --split has replaced such a column, of lists like "golf;art", by a yes/no column per option.
    """
    counts_by_name = {}
    for name, split in table.preparation.splits.items():
        index_in_file = table.sheet.column_names.index(name)
        yes_counts = [
            column.count("yes")
            for column, source_index in zip(table.column_values, table.source_indexes, strict=True)
            if source_index == index_in_file  # It was made from the file's column `name`.
        ]
        counts_by_name[name] = dict(zip(split.options, yes_counts, strict=True))
    return counts_by_name


def _render_counts(counts_by_name: Mapping[str, Mapping[str, int]], *, heading: str) -> str:
    """Return a table with a row for each column name, which lists its values and their counts.

    `heading` says what kind of values these are.
    """
    header_html = ["<th>Column</th>", f'<th class="words">{escape_text(heading)}</th>']
    rows_html = []
    for name, counts in counts_by_name.items():
        values_html = " ".join(
            f'<span class="trait">{escape_text(value or "(empty)")} '
            f"<small>({count:,})</small></span>"
            for value, count in counts.items()
        )
        rows_html.append([f"<th>{escape_text(name)}</th>", f'<td class="words">{values_html}</td>'])
    return render_table(header_html, rows_html, css_class="counts")
