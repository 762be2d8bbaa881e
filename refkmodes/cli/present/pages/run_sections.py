"""The sections of the HTML report that describe one clustering: sizes, modes, classes, costs."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from refkmodes.cli.present.hints import advise_on_tiny_clusters
from refkmodes.cli.present.pages.charts import render_bar, render_cost_chart
from refkmodes.cli.present.pages.markup import (
    escape_text,
    render_folded,
    render_section,
    render_table,
)
from refkmodes.cli.present.profiles import (
    ClusterProfile,
    build_profiles,
    choose_distinguishing_columns,
    count_classes_by_cluster,
    format_share,
    shorten_column_names,
    shorten_mode_values,
)
from refkmodes.cli.present.summary import describe_unlisted_classes
from refkmodes.cli.runs import Clustering
from refkmodes.cli.shortening import shorten_distinctly

_MAX_TEXT_WIDTH = 200  # characters of a name or a value; the rest shows under the pointer
_MAX_UNFOLDED_COLUMNS = 40  # a longer grid of modes would bury the rest of the page
_MAX_LISTED_CLASSES = 40  # or k, if that is greater
_MIN_OPACITY, _OPACITY_RANGE = 0.04, 0.42  # of a cell's blue; dark text stays legible on it


class _ColumnHtml(NamedTuple):
    """The name of one column of the data, and each mode's value in it, as escaped HTML."""

    name: str
    value_by_label: list[str]


def render_run_sections(clustering: Clustering) -> list[str]:
    """Return the HTML of each section about one clustering, in the order of the page."""
    profiles = build_profiles(clustering)
    columns_html = _render_names_and_values(clustering)
    sections = [
        _render_key_figures(clustering),
        _render_sizes(profiles, columns_html, advise_on_tiny_clusters(clustering)),
        _render_modes(profiles, columns_html),
    ]
    if clustering.table.classes is not None:
        sections.append(_render_classes(clustering, clustering.table.classes))
    sections.append(_render_cost_per_step(clustering.result.costs))
    return sections


def _render_names_and_values(clustering: Clustering) -> list[_ColumnHtml]:
    """Return the HTML of each column's name and of the modes' values in it, long ones shortened."""
    names = clustering.table.column_names
    short_names = shorten_column_names(clustering, range(len(names)), _MAX_TEXT_WIDTH)
    columns_html = []
    for column_index, name in enumerate(names):
        name_html = _render_shortened(name, short_names[column_index])
        values = [mode[column_index] for mode in clustering.result.modes]
        short_values = shorten_mode_values(clustering, column_index, _MAX_TEXT_WIDTH)
        values_html = list(map(_render_shortened, values, short_values))
        columns_html.append(_ColumnHtml(name_html, values_html))
    return columns_html


def _render_key_figures(clustering: Clustering) -> str:
    """Return a row of boxes with k, the cost, the number of iterations and any accuracy."""
    result = clustering.result
    clusters_caption = "cluster" if clustering.k == 1 else "clusters"
    iterations_caption = "iteration" if result.iterations == 1 else "iterations"
    if not result.converged:
        iterations_caption += ", cut short"
    figures = {
        clusters_caption: str(clustering.k),
        "cost (mismatches)": f"{result.cost:,}",
        iterations_caption: str(result.iterations),
    }
    if result.swap_costs:
        figures["cost before the swaps"] = f"{result.swap_costs[0]:,}"
    accuracy = clustering.measure_accuracy()
    if accuracy is not None:
        figures["accuracy"] = f"{accuracy:.2%}"
    boxes = "".join(f"<div><b>{figure}</b>{caption}</div>" for caption, figure in figures.items())
    return f'<div class="facts">{boxes}</div>'


def _render_sizes(
    profiles: Sequence[ClusterProfile], columns_html: Sequence[_ColumnHtml], advice: Sequence[str]
) -> str:
    """Return the section with each cluster's size, its cost and the values that set it apart.

    `advice` is any sentences about tiny clusters, which go above the table.
    """
    row_count = sum(profile.size for profile in profiles)
    largest_size = max(profile.size for profile in profiles)
    header_html = [
        "<th>Cluster</th>",
        "<th>Rows</th>",
        "<th>Share</th>",
        '<th class="bar"></th>',
        "<th>Cost</th>",
        '<th class="words">What sets it apart</th>',
    ]
    rows_html = [
        [
            f"<th>{label}</th>",
            f"<td>{profile.size:,}</td>",
            f"<td>{escape_text(format_share(profile.size / row_count))}</td>",
            f'<td class="bar">{render_bar(profile.size / largest_size)}</td>',
            f"<td>{profile.cost:,}</td>",
            f'<td class="words">{_render_top_values(label, profile, columns_html)}</td>',
        ]
        for label, profile in enumerate(profiles)
    ]
    introduction = (
        "The two shares after a value say how many of the cluster's rows have it, and how many of "
        "all other rows do."
    )
    table_html = render_table(header_html, rows_html, css_class="sizes")
    return render_section("Sizes", " ".join([introduction, *advice]), table_html)


def _render_top_values(
    label: int, profile: ClusterProfile, columns_html: Sequence[_ColumnHtml]
) -> str:
    """Return HTML for the values that most set cluster `label` apart, or a remark if it has none.

    Each reads like "day = Sun (90% vs 5%)": its share inside the cluster, and outside it.
    """
    if profile.size == 0:
        return "<small>empty: no row chose its mode</small>"
    if not profile.top_values:
        return "<small>no single value</small>"
    phrases = []
    for top in profile.top_values:
        column_html = columns_html[top.column_index]
        equation = f"{column_html.name} = <b>{column_html.value_by_label[label]}</b>"
        shares = f"{format_share(top.share_inside)} vs {format_share(top.share_outside)}"
        phrases.append(
            f'<span class="trait">{equation} <small>({escape_text(shares)})</small></span>'
        )
    return " ".join(phrases)


def _render_modes(profiles: Sequence[ClusterProfile], columns_html: Sequence[_ColumnHtml]) -> str:
    """Return the section with the grid of modes.

    For a wide table it shows the columns that tell the clusters apart, with the full grid folded
    away below them.
    """
    introduction = (
        "Each cluster's commonest value, with the share of its rows that agree. Darker means more "
        "agreement, and a frame marks a value that sets the cluster apart."
    )
    column_count = len(columns_html)
    full_grid_html = _render_mode_grid(profiles, range(column_count), columns_html)
    if column_count <= _MAX_UNFOLDED_COLUMNS:
        return render_section("Modes", introduction, full_grid_html)

    body_html = ""
    best_indexes = sorted(choose_distinguishing_columns(profiles))
    if best_indexes:
        introduction += " These are the attributes that best tell the clusters apart."
        body_html = _render_mode_grid(profiles, best_indexes, columns_html)
    body_html += render_folded(f"Show all {column_count:,} attributes", full_grid_html)
    return render_section("Modes", introduction, body_html)


def _render_mode_grid(
    profiles: Sequence[ClusterProfile],
    column_indexes: Iterable[int],
    columns_html: Sequence[_ColumnHtml],
) -> str:
    """Return a grid of the modes' values, with the clusters across and these columns down."""
    header_html = ["<th>Cluster<small>and its rows</small></th>"]
    for label, profile in enumerate(profiles):
        header_html.append(f"<th>{label}<small>{profile.size:,}</small></th>")
    rows_html = []
    for column_index in column_indexes:
        column_html = columns_html[column_index]
        row_html = [f"<th>{column_html.name}</th>"]
        for profile, value_html in zip(profiles, column_html.value_by_label, strict=True):
            row_html.append(_render_mode_cell(profile, column_index, value_html))
        rows_html.append(row_html)
    table_html = render_table(header_html, rows_html, css_class="grid")
    # The page's style needs the number of clusters to lay the grid out on a phone.
    return f'<div class="modes" style="--clusters:{len(profiles)}">{table_html}</div>'


def _render_mode_cell(profile: ClusterProfile, column_index: int, value_html: str) -> str:
    """Return a <td> with a mode's value in one column, and the share of its cluster that has it.

    The cell is shaded by that share. It gets the CSS class "apart", which draws a frame, if the
    value sets the cluster apart. A value that just one of the cluster's several rows holds gets
    only a remark.
    """
    mode_value = profile.mode[column_index]
    if mode_value.is_held_by_one_row:
        return f'<td class="one-row">{value_html}<small>only one row</small></td>'
    # Most shares are high, and cubing them spreads their shades apart.
    style_attribute = _format_shading(darkness=mode_value.share_inside**3)
    class_attribute = 'class="apart" ' if mode_value in profile.top_values else ""
    share = format_share(mode_value.share_inside) if profile.size > 0 else "-"
    content_html = f"{value_html}<small>{escape_text(share)}</small>"
    return f"<td {class_attribute}{style_attribute}>{content_html}</td>"


def _render_classes(clustering: Clustering, classes: Sequence[str]) -> str:
    """Return the section with a grid that counts the rows of each known class in each cluster.

    `classes` has each row's known class. If there are many, only the largest are listed.
    """
    counts_by_class = count_classes_by_cluster(
        clustering.result.labels,
        classes,
        clustering.k,
        max_class_count=max(_MAX_LISTED_CLASSES, clustering.k),
    )
    listed_classes = list(counts_by_class)
    short_name_by_class = shorten_distinctly(listed_classes, _MAX_TEXT_WIDTH)
    header_html = [f"<th>{heading}</th>" for heading in ("Class \\ cluster", *range(clustering.k))]
    rows_html = []
    for class_name, counts in counts_by_class.items():
        class_size = sum(counts)
        row_html = [f"<th>{_render_shortened(class_name, short_name_by_class[class_name])}</th>"]
        for count in counts:
            count_text = f"{count:,}" if count > 0 else ""
            row_html.append(f"<td {_format_shading(count / class_size)}>{count_text}</td>")
        rows_html.append(row_html)

    introduction = "The rows of each class in each cluster. Darker means more of the class."
    unlisted_count = len(set(classes)) - len(listed_classes)
    if unlisted_count > 0:
        introduction += " " + describe_unlisted_classes(unlisted_count)
    grid_html = render_table(header_html, rows_html, css_class="grid")
    return render_section("Classes", introduction, grid_html)


def _render_cost_per_step(costs: Sequence[int]) -> str:
    """Return the section with a chart of the cost after each assignment and each update."""
    update_steps = range(1, len(costs), 2)
    chart_html = render_cost_chart(
        dict(enumerate(costs)),
        x_name="step",
        highlighted=update_steps,
        description="The cost after each half step",
    )
    return render_section(
        "Cost per step",
        "Step 0 assigns the rows to the starting modes. Orange steps update the modes, and blue "
        "steps assign the rows again.",
        f'<div class="chart">{chart_html}</div>',
    )


def _format_shading(darkness: float) -> str:
    """Return the `style` attribute that gives a cell a blue background of this darkness, 0 to 1."""
    opacity = _MIN_OPACITY + _OPACITY_RANGE * darkness
    return f'style="background:rgba(42,111,176,{opacity:.2f})"'


def _render_shortened(full_text: str, short_text: str) -> str:
    """Return HTML that shows `short_text`, with `full_text` as a tooltip if the two differ."""
    if short_text == full_text:
        return escape_text(full_text)
    return f'<span title="{escape_text(full_text)}">{escape_text(short_text)}</span>'
