"""Fill in the expected replies of spec/vectors/, after a request was added there.

    python -m tests.tools.fill_vectors

The replies come from the reference. tests/spec/test_vectors.py confirms them by another route.
"""

import json
from hashlib import sha256
from pathlib import Path

from refkmodes import cluster
from refkmodes.oracle.cases.recipes import expand
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.paper.ties import ALL_TIES, DEFAULT_TIES

FOLDER = Path(__file__).parents[2] / "spec" / "vectors"


def stored(case, reply):
    """A reply in the form that the case stores."""
    if "error" in reply:
        return {"error": True}
    if not isinstance(case["request"].get("rows"), dict):
        return reply
    short = {}
    for key, value in reply.items():
        if key in ("labels", "modes") or (key == "seeds" and len(value) > 20):
            text = json.dumps(value, separators=(",", ":"))
            short[f"{key}_sha256"] = sha256(text.encode()).hexdigest()
        else:
            short[key] = value
    return short


def forced_keys(request, expect):
    if "error" in expect or not Reference(request).answer(DEFAULT_TIES)[1]:
        return list(expect)
    if "k" not in request or "restarts" in request:
        return []
    init = request["modes"] if request["init"] == "given" else request["init"]
    options = {key: int(request[key]) for key in ("seed", "first", "max_iter") if key in request}
    run = cluster(request["rows"], request["k"], init, **options, trace=True)
    met = run.open_choices
    # A tie among equal rows changes the seeds' indexes, but not the start.
    one_start = all(len({tuple(request["rows"][i]) for i in p.best}) < 2 for p in run.trace.picks)
    one_run = one_start and not (met.cluster or met.value or met.empty)
    return [key for key in expect if (not met.row if key.startswith("seeds") else one_run)]


def filled(case):
    request = expand(case["request"])
    reference = Reference(request, "paper")
    replies = {ties: stored(case, reference.answer(ties)[0]) for ties in ALL_TIES}
    expect = replies[DEFAULT_TIES]
    groups = {}
    for ties, reply in replies.items():
        if differences := {key: value for key, value in reply.items() if value != expect[key]}:
            group = groups.setdefault(repr(differences), {"ties": [], "expect": differences})
            group["ties"].append(str(ties))
    case = {key: case[key] for key in ("name", "description", "level", "request")}
    case |= {"expect": expect, "forced": forced_keys(request, expect)}
    return case | ({"by_ties": list(groups.values())} if groups else {})


def as_text(clause, cases):
    """One key to a line, so that a file can be read and a change reviewed."""

    def line(value):
        return json.dumps(value, separators=(",", ":"))

    def field(key, value):
        if key == "by_ties":
            return '"by_ties": [\n      ' + ",\n      ".join(map(line, value)) + "]"
        return f'"{key}": {line(value)}'

    blocks = ["  {\n    " + ",\n    ".join(field(*f) for f in c.items()) + "\n  }" for c in cases]
    return f'{{"format": 1, "clause": "{clause}", "cases": [\n' + ",\n".join(blocks) + "\n]}\n"


if __name__ == "__main__":
    for path in sorted(FOLDER.iterdir()):
        document = json.loads(path.read_bytes())
        path.write_text(as_text(document["clause"], map(filled, document["cases"])))
