"""The fast engine as the oracle sees any implementation: a function that returns its steps.

python -m refkmodes conform --level exact -- python -m docs.fast_kmodes
"""

from typing import Any

import refkmodes


def cluster(rows: Any, k: int, init: Any = "nfph", first: int | None = None) -> dict[str, Any]:
    run = refkmodes.cluster(rows, k, init, first=first, engine="bitwise", trace=True)
    assignments = run.trace.steps[::2] if run.trace else []
    steps = [{"modes": step.modes, "labels": step.labels} for step in assignments]
    return {
        "labels": run.labels,
        "modes": run.modes,
        "cost": run.cost,
        "seeds": run.seeds,
        "steps": steps,
    }


if __name__ == "__main__":
    from refkmodes.oracle import serve

    serve(cluster)
