"""Fill in the expected replies of spec/vectors/, after a request was added there.

    python -m tests.tools.fill_vectors

The replies come from the reference. tests/spec/test_vectors.py confirms them by another route.
spec/vectors.md explains the keys of a vector.
"""

import json
from hashlib import sha256
from pathlib import Path

from refkmodes import cluster
from refkmodes.oracle.cases.case import compact_json
from refkmodes.oracle.cases.recipes import expand
from refkmodes.oracle.conformance.reference import Reference
from refkmodes.paper.ties import ALL_TIES, DEFAULT_TIES

VECTOR_FOLDER = Path(__file__).parents[2] / "spec" / "vectors"
MAX_SEEDS_WRITTEN_OUT = 20  # as spec/vectors.md says; more are stored as a hash


def fill_vector(vector):
    """Return the vector with its keys "expect", "forced" and "by_ties" computed afresh."""
    request = expand(vector["request"])
    is_large = isinstance(vector["request"].get("rows"), dict)
    reference = Reference(request, "paper")
    replies_by_ties = {}
    for ties in ALL_TIES:
        reply, _ = reference.answer(ties)
        replies_by_ties[ties] = to_stored_form(reply, hash_long_lists=is_large)

    filled = {key: vector[key] for key in ("name", "description", "level", "request")}
    filled["expect"] = replies_by_ties[DEFAULT_TIES]
    filled["forced"] = list_forced_keys(request, filled["expect"])
    if groups := group_differences(replies_by_ties):
        filled["by_ties"] = groups
    return filled


def to_stored_form(reply, hash_long_lists):
    """Return a reply as a vector stores it: any error as true, and perhaps long lists as hashes."""
    if "error" in reply:
        return {"error": True}
    if not hash_long_lists:
        return reply
    stored = {}
    for key, value in reply.items():
        has_many_seeds = key == "seeds" and len(value) > MAX_SEEDS_WRITTEN_OUT
        if key in ("labels", "modes") or has_many_seeds:
            stored[f"{key}_sha256"] = sha256(compact_json(value).encode()).hexdigest()
        else:
            stored[key] = value
    return stored


def group_differences(replies_by_ties):
    """Return each way in which a reply differs from the default, and the tie rules that give it."""
    default_reply = replies_by_ties[DEFAULT_TIES]
    groups = {}
    for ties, reply in replies_by_ties.items():
        differences = {key: value for key, value in reply.items() if value != default_reply[key]}
        if differences:
            group = groups.setdefault(repr(differences), {"ties": [], "expect": differences})
            group["ties"].append(str(ties))
    return list(groups.values())


def list_forced_keys(request, expected):
    """Return the keys of the expected reply that no tie-break or empty cluster can change."""
    _, open_choices = Reference(request).answer(DEFAULT_TIES)
    if "error" in expected or not open_choices:
        return list(expected)
    is_single_run = "k" in request and "restarts" not in request
    if not is_single_run:
        return []

    rows = request["rows"]
    init = request["modes"] if request["init"] == "given" else request["init"]
    options = {key: int(request[key]) for key in ("seed", "first", "max_iter") if key in request}
    result = cluster(rows, request["k"], init, **options, trace=True)
    met = result.open_choices
    seeds_are_forced = not met.row
    # A tie among equal rows changes the seeds' indexes, but not the start.
    start_is_forced = all(are_equal_rows(rows, pick.best) for pick in result.trace.picks)
    result_is_forced = start_is_forced and not (met.cluster or met.value or met.empty)
    return [
        key
        for key in expected
        if (seeds_are_forced if key.startswith("seeds") else result_is_forced)
    ]


def are_equal_rows(rows, row_indexes):
    return len({tuple(rows[index]) for index in row_indexes}) <= 1


def format_file(clause, vectors):
    """Return a file's JSON text, with one key to a line so that a change can be reviewed."""
    body = ",\n".join(map(format_vector, vectors))
    return f'{{"format": 1, "clause": "{clause}", "cases": [\n{body}\n]}}\n'


def format_vector(vector):
    lines = []
    for key, value in vector.items():
        if key == "by_ties":
            groups = ",\n      ".join(map(compact_json, value))
            lines.append(f'    "by_ties": [\n      {groups}]')
        else:
            lines.append(f'    "{key}": {compact_json(value)}')
    return "  {\n" + ",\n".join(lines) + "\n  }"


def main():
    for path in sorted(VECTOR_FOLDER.iterdir()):
        document = json.loads(path.read_bytes())
        vectors = [fill_vector(vector) for vector in document["cases"]]
        path.write_text(format_file(document["clause"], vectors))


if __name__ == "__main__":
    main()
