"""The sections of the HTML report that describe one clustering: sizes, modes, classes and costs."""

from collections.abc import Iterable, Sequence

from refkmodes.cli.present.pages.charts import render_bar, render_cost_chart
from refkmodes.cli.present.pages.markup import escape_text, render_section, render_table
from refkmodes.cli.present.profiles import (
    ClusterProfile,
    ModeValue,
    build_profiles,
    count_classes_by_cluster,
    format_share,
)
from refkmodes.cli.runs import Clustering
from refkmodes.cli.shortening import shorten_distinctly

_MAX_TEXT_WIDTH = 44  # characters of a name or a value; the rest shows under the pointer
_MIN_OPACITY, _OPACITY_RANGE = 0.04, 0.42  # of a cell's blue; dark text stays legible on it


class _ModeTexts:
    """The HTML for the column names and the modes' values of a clustering, long ones shortened."""

    def __init__(self, clustering: Clustering) -> None:
        column_names = clustering.table.column_names
        html_by_name = _render_shortened(column_names)
        self.names_html = [html_by_name[name] for name in column_names]
        mode_values_by_column = zip(*clustering.result.modes, strict=True)
        self._html_by_column = [_render_shortened(values) for values in mode_values_by_column]

    def get_value_html(self, mode_value: ModeValue) -> str:
        return self._html_by_column[mode_value.column_index][mode_value.value]


def render_run_sections(clustering: Clustering) -> list[str]:
    """Return the HTML of each section about one clustering, in the order of the page."""
    profiles = build_profiles(clustering)
    texts = _ModeTexts(clustering)
    sections = [
        _render_key_figures(clustering),
        _render_sizes(profiles, texts),
        _render_modes(profiles, texts),
    ]
    if clustering.table.classes is not None:
        sections.append(_render_classes(clustering, clustering.table.classes))
    sections.append(_render_cost_per_step(clustering.result.costs))
    return sections


def _render_key_figures(clustering: Clustering) -> str:
    """Return a row of boxes with k, the cost, the number of iterations and any accuracy."""
    result = clustering.result
    iterations_caption = "iterations" if result.converged else "iterations, cut short"
    figures = {
        "clusters": str(clustering.k),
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


def _render_sizes(profiles: Sequence[ClusterProfile], texts: _ModeTexts) -> str:
    """Return the section with each cluster's size, its cost and the values that set it apart."""
    largest_size = max(profile.size for profile in profiles)
    header_html = [f"<th>{heading}</th>" for heading in ("Cluster", "Rows", "", "Cost")]
    header_html.append('<th class="words">What sets it apart</th>')
    rows_html = [
        [
            f"<th>{label}</th>",
            f"<td>{profile.size:,}</td>",
            f"<td>{render_bar(profile.size / largest_size)}</td>",
            f"<td>{profile.cost:,}</td>",
            f'<td class="words">{_render_top_values(profile, texts)}</td>',
        ]
        for label, profile in enumerate(profiles)
    ]
    return render_section(
        "Sizes",
        "Beside each value that sets a cluster apart: its share of that cluster's rows, and of "
        "all other rows.",
        render_table(header_html, rows_html),
    )


def _render_top_values(profile: ClusterProfile, texts: _ModeTexts) -> str:
    """Return the values that most set a cluster apart, each as "day = Sun (90% vs 5%)"."""
    if profile.size == 0:
        return "<small>empty: no row chose its mode</small>"
    if not profile.top_values:
        return "<small>no single value</small>"
    phrases = []
    for top in profile.top_values:
        equation = f"{texts.names_html[top.column_index]} = <b>{texts.get_value_html(top)}</b>"
        shares = f"{format_share(top.share_inside)} vs {format_share(top.share_outside)}"
        phrases.append(f'<span class="trait">{equation} <small>({shares})</small></span>')
    return " ".join(phrases)


def _render_modes(profiles: Sequence[ClusterProfile], texts: _ModeTexts) -> str:
    """Return the section with a grid of the modes: clusters across, and the data's columns down."""
    header_html = ["<th>Cluster<small>rows</small></th>"]
    for label, profile in enumerate(profiles):
        header_html.append(f"<th>{label}<small>{profile.size:,}</small></th>")
    rows_html = []
    for column_index, name_html in enumerate(texts.names_html):
        cells_html = [_render_mode_cell(profile, column_index, texts) for profile in profiles]
        rows_html.append([f"<th>{name_html}</th>", *cells_html])
    return render_section(
        "Modes",
        "Each cluster's commonest value, with the share of its rows that agree. Darker means more "
        "agreement, and a frame marks a value that sets the cluster apart.",
        render_table(header_html, rows_html, css_class="grid"),
    )


def _render_mode_cell(profile: ClusterProfile, column_index: int, texts: _ModeTexts) -> str:
    """Return a <td> with a cluster's mode in one column, shaded by the share of rows that agree."""
    mode_value = profile.mode[column_index]
    # Most shares are high, and cubing them spreads their shades apart.
    attributes = _format_shading(mode_value.share_inside**3)
    if mode_value in profile.top_values:
        attributes = f'class="apart" {attributes}'
    share = format_share(mode_value.share_inside) if profile.size > 0 else "-"
    return f"<td {attributes}>{texts.get_value_html(mode_value)}<small>{share}</small></td>"


def _render_classes(clustering: Clustering, classes: Sequence[str]) -> str:
    """Return the section with a grid that counts the rows of each known class in each cluster."""
    counts_by_class = count_classes_by_cluster(clustering.result.labels, classes, clustering.k)
    html_by_class = _render_shortened(counts_by_class)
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
        introduction += f" {unlisted_count} smaller classes are not shown."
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
        "Step 0 assigns the rows to the seeds. Orange steps update the modes, and blue steps "
        "assign the rows again.",
        chart_html,
    )


def _format_shading(darkness: float) -> str:
    """Return the `style` attribute that gives a cell a blue background of this darkness, 0 to 1."""
    opacity = _MIN_OPACITY + _OPACITY_RANGE * darkness
    return f'style="background:rgba(42,111,176,{opacity:.2f})"'


def _render_shortened(values: Iterable[str]) -> dict[str, str]:
    """Map each value to its HTML. A long one is shortened, and shows in full under the pointer."""
    html_by_value = {}
    for value, short_text in shorten_distinctly(values, _MAX_TEXT_WIDTH).items():
        html = escape_text(short_text)
        if short_text != value:
            html = f'<span title="{escape_text(value)}">{html}</span>'
        html_by_value[value] = html
    return html_by_value
