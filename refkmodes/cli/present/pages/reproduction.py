"""The page for `reproduce`."""

from collections.abc import Sequence

from refkmodes.cli.present.pages.charts import spread_chart
from refkmodes.cli.present.pages.markup import page, plain_table, section, text
from refkmodes.cli.present.paper_tables import CREDIT, METHOD_NAMES, Titled
from refkmodes.experiments.reproduction import Reproduction


def reproduction_page(found: Sequence[Reproduction], tables: Sequence[Titled]) -> str:
    spreads = {
        r.source.name: {
            METHOD_NAMES[method]: (cell.accuracies, cell.mean, cell.published)
            for method, cell in r.cells.items()
        }
        for r in found
    }
    lead = (
        "Random seeding draws every seed and BFPH only the first. NFPH draws nothing, so it has "
        "one run. Runs are grouped to the nearest half point."
    )
    parts = [
        f"<p>{text(CREDIT)}</p>",
        section("The spread of accuracy", lead, spread_chart(spreads)),
    ]
    parts += [section(title, "", plain_table(rows)) for title, rows in tables]
    return page("The paper's experiments, recomputed", parts)
