"""The HTML page of `reproduce --report`, which sets the recomputed figures beside the paper's."""

from collections.abc import Sequence

from refkmodes.cli.present.pages.charts import Spread, render_spread_chart
from refkmodes.cli.present.pages.markup import (
    escape_text,
    render_page,
    render_section,
    render_text_table,
)
from refkmodes.cli.present.paper_tables import CREDIT, METHOD_NAMES, TitledTable
from refkmodes.experiments.reproduction import Reproduction

_CHART_INTRODUCTION = (
    "Random seeding draws every seed and BFPH only the first. NFPH draws nothing, so it has "
    "one run. Runs are grouped to the nearest half point."
)


def render_reproduction_page(
    reproductions: Sequence[Reproduction], tables: Sequence[TitledTable]
) -> str:
    """Return a page with a chart of every run's accuracy on each data set, and then `tables`.

    Each of `reproductions` holds the recomputed figures for one data set.
    """
    spreads_by_data_set = {}
    for reproduction in reproductions:
        spreads_by_data_set[reproduction.data_set.name] = {
            METHOD_NAMES[method]: Spread(accuracies.by_run, accuracies.mean, accuracies.published)
            for method, accuracies in reproduction.accuracies_by_method.items()
        }
    chart_html = render_spread_chart(spreads_by_data_set)
    parts_html = [
        f"<p>{escape_text(CREDIT)}</p>",
        render_section("The spread of accuracy", _CHART_INTRODUCTION, chart_html),
    ]
    for table in tables:
        table_html = render_text_table(table.rows)
        parts_html.append(render_section(table.title, introduction="", body_html=table_html))
    return render_page("The paper's experiments, recomputed", parts_html)
