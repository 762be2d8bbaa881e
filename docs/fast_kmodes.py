"""An adapter that shows the fast engine to the oracle, as a function that returns its steps.

python -m refkmodes conform --level exact -- python -m docs.fast_kmodes
"""

from typing import Any

import refkmodes


def cluster(rows: Any, k: int, init: Any = "nfph", first: int | None = None) -> dict[str, Any]:
    """Cluster the rows with the fast engine, and return the keys of the protocol's reply."""
    result = refkmodes.cluster(rows, k, init, first=first, engine="bitwise", trace=True)
    # The trace alternates between assignments and updates. The protocol wants the assignments.
    assignments = result.trace.steps[::2] if result.trace else []
    return {
        "labels": result.labels,
        "modes": result.modes,
        "cost": result.cost,
        "seeds": result.seeds,
        "steps": [{"modes": step.modes, "labels": step.labels} for step in assignments],
    }


if __name__ == "__main__":
    from refkmodes.oracle import serve

    serve(cluster)
