"""The sections of the HTML report that describe one clustering: sizes, modes, classes and costs.
A `ClusterProfile` has one cluster's size, cost and mode. Its `top_values` are the few values of the
mode that most set the cluster apart. `texts` has the escaped HTML of the column names and the
modes' values.
"""

from collections.abc import Iterable, Mapping, Sequence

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
    ModeValue,
    build_profiles,
    choose_distinguishing_columns,
    count_classes_by_cluster,
    format_share,
    shorten_mode_values,
)
from refkmodes.cli.present.summary import describe_unlisted_classes
from refkmodes.cli.runs import Clustering
from refkmodes.cli.shortening import shorten_distinctly

_MAX_TEXT_WIDTH = 200  # characters of a name or a value; the rest shows under the pointer
_MAX_UNFOLDED_COLUMNS = 40  # a longer grid of modes would bury the rest of the page
_MAX_LISTED_CLASSES = 40  # or k, if that is greater
_MIN_OPACITY, _OPACITY_RANGE = 0.04, 0.42  # of a cell's blue; dark text stays legible on it


class _ModeTexts:
    """The HTML for the column names and the modes' values of a clustering, long ones shortened."""

    def __init__(self, clustering: Clustering) -> None:
        """Render each column's name and each mode's value once, for all sections to use."""
        column_names = clustering.table.column_names
        html_by_name = _render_shortened(shorten_distinctly(column_names, _MAX_TEXT_WIDTH))
        self.names_html = [html_by_name[name] for name in column_names]
        self._value_html_by_column: list[dict[str, str]] = [
            _render_shortened(shorten_mode_values(clustering, column_index, _MAX_TEXT_WIDTH))
            for column_index in range(len(column_names))
        ]

    def get_value_html(self, mode_value: ModeValue) -> str:
        return self._value_html_by_column[mode_value.column_index][mode_value.value]


def render_run_sections(clustering: Clustering) -> list[str]:
    """Return the HTML of each section about one clustering, in the order of the page."""
    profiles = build_profiles(clustering)
    texts = _ModeTexts(clustering)
    sections = [
        _render_key_figures(clustering),
        _render_sizes(profiles, texts, advise_on_tiny_clusters(clustering)),
        _render_modes(profiles, texts),
    ]
    if clustering.table.classes is not None:
        sections.append(_render_classes(clustering, clustering.table.classes))
    sections.append(_render_cost_per_step(clustering.result.costs))
    return sections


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
    profiles: Sequence[ClusterProfile], texts: _ModeTexts, advice: Sequence[str]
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
            f'<td class="words">{_render_top_values(profile, texts)}</td>',
        ]
        for label, profile in enumerate(profiles)
    ]
    introduction = (
        "The two shares after a value say how many of the cluster's rows have it, and how many of "
        "all other rows do."
    )
    table_html = render_table(header_html, rows_html, css_class="sizes")
    return render_section("Sizes", " ".join([introduction, *advice]), table_html)


def _render_top_values(profile: ClusterProfile, texts: _ModeTexts) -> str:
    """Return HTML for the values that most set a cluster apart, or a remark if it has none.

    Each reads like "day = Sun (90% vs 5%)": its share inside the cluster, and outside it.
    """
    if profile.size == 0:
        return "<small>empty: no row chose its mode</small>"
    if not profile.top_values:
        return "<small>no single value</small>"
    phrases = []
    for top in profile.top_values:
        equation = f"{texts.names_html[top.column_index]} = <b>{texts.get_value_html(top)}</b>"
        shares = f"{format_share(top.share_inside)} vs {format_share(top.share_outside)}"
        phrases.append(
            f'<span class="trait">{equation} <small>({escape_text(shares)})</small></span>'
        )
    return " ".join(phrases)


def _render_modes(profiles: Sequence[ClusterProfile], texts: _ModeTexts) -> str:
    """Return the section with the grid of modes.

    For a wide table it shows the columns that tell the clusters apart, with the full grid folded
    away below them.
    """
    introduction = (
        "Each cluster's commonest value, with the share of its rows that agree. Darker means more "
        "agreement, and a frame marks a value that sets the cluster apart."
    )
    column_count = len(texts.names_html)
    full_grid_html = _render_mode_grid(profiles, range(column_count), texts)
    if column_count <= _MAX_UNFOLDED_COLUMNS:
        return render_section("Modes", introduction, full_grid_html)

    body_html = ""
    best_indexes = sorted(choose_distinguishing_columns(profiles))
    if best_indexes:
        introduction += " These are the attributes that best tell the clusters apart."
        body_html = _render_mode_grid(profiles, best_indexes, texts)
    body_html += render_folded(f"Show all {column_count:,} attributes", full_grid_html)
    return render_section("Modes", introduction, body_html)


def _render_mode_grid(
    profiles: Sequence[ClusterProfile], column_indexes: Iterable[int], texts: _ModeTexts
) -> str:
    """Return a grid of the modes' values, with the clusters across and these columns down."""
    header_html = ["<th>Cluster<small>and its rows</small></th>"]
    for label, profile in enumerate(profiles):
        header_html.append(f"<th>{label}<small>{profile.size:,}</small></th>")
    rows_html = []
    for column_index in column_indexes:
        cells_html = [_render_mode_cell(profile, column_index, texts) for profile in profiles]
        rows_html.append([f"<th>{texts.names_html[column_index]}</th>", *cells_html])
    table_html = render_table(header_html, rows_html, css_class="grid")
    # The page's style needs the number of clusters to lay the grid out on a phone.
    return f'<div class="modes" style="--clusters:{len(profiles)}">{table_html}</div>'


def _render_mode_cell(profile: ClusterProfile, column_index: int, texts: _ModeTexts) -> str:
    """Return a <td> with a mode's value in one column, and the share of its cluster that has it.

    The cell is shaded by that share, and framed if the value sets the cluster apart. A value that
    only one row has gets a remark instead.
    """
    mode_value = profile.mode[column_index]
    value_html = texts.get_value_html(mode_value)
    if mode_value.is_held_by_one_row:
        return f'<td class="one-row">{value_html}<small>only one row</small></td>'
    # Most shares are high, and cubing them spreads their shades apart.
    shading = _format_shading(mode_value.share_inside**3)
    frame = 'class="apart" ' if mode_value in profile.top_values else ""
    share = format_share(mode_value.share_inside) if profile.size > 0 else "-"
    return f"<td {frame}{shading}>{value_html}<small>{escape_text(share)}</small></td>"


def _render_classes(clustering: Clustering, classes: Sequence[str]) -> str:
    """Return the section with a grid that counts the rows of each known class in each cluster."""
    counts_by_class = count_classes_by_cluster(
        clustering.result.labels,
        classes,
        clustering.k,
        max_class_count=max(_MAX_LISTED_CLASSES, clustering.k),
    )
    html_by_class = _render_shortened(shorten_distinctly(counts_by_class, _MAX_TEXT_WIDTH))
    header_html = [f"<th>{heading}</th>" for heading in ("Class \\ cluster", *range(clustering.k))]
    rows_html = []
    for class_name, counts in counts_by_class.items():
        class_size = sum(counts)
        row_html = [f"<th>{html_by_class[class_name]}</th>"]
        for count in counts:
            count_text = f"{count:,}" if count > 0 else ""
            row_html.append(f"<td {_format_shading(count / class_size)}>{count_text}</td>")
        rows_html.append(row_html)

    introduction = "The rows of each class in each cluster. Darker means more of the class."
    unlisted_count = len(set(classes)) - len(counts_by_class)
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


def _render_shortened(short_texts: Mapping[str, str]) -> dict[str, str]:
    """Turn a map from values to their short texts into one from values to their HTML.

    A value that was shortened shows in full under the pointer.
    """
    html_by_value = {}
    for value, short_text in short_texts.items():
        html = escape_text(short_text)
        if short_text != value:
            html = f'<span title="{escape_text(value)}">{html}</span>'
        html_by_value[value] = html
    return html_by_value
