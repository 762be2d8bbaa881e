"""Time the refkmodes command: its start-up, and the jobs that take longest."""

from pathlib import Path
from tempfile import TemporaryDirectory

from tests.benchmark.measuring import (
    measure_python,
    median_usage,
    print_table_header,
    print_table_row,
)
from tests.examples import LUNCH, as_csv, mushroom

START_UP_REPEATS = 41  # a start is short, so its time is noisy
LONG_COMMAND_REPEATS = 3


def report_start_up():
    """Print the time of the README's example beside that of an interpreter that does nothing."""
    bare_usages = []
    example_usages = []
    for _ in range(START_UP_REPEATS):
        bare_usages.append(measure_python("-c", "pass"))
        example_usages.append(measure_python("-m", "refkmodes", LUNCH, "-k", 3, "--class", "group"))
    bare_ms = 1000 * median_usage(bare_usages).seconds
    example_ms = 1000 * median_usage(example_usages).seconds
    print(
        f"\nThe README's example: {example_ms:.0f} ms, {example_ms / bare_ms:.1f}× a bare start "
        f"of {bare_ms:.0f} ms."
    )


def report_long_commands(data_folder):
    """Print a table of the time and memory of `reproduce`, and of `--report` on a large table."""
    with TemporaryDirectory() as folder:
        table_path = Path(folder, "table.csv")
        table_path.write_text(as_csv(mushroom(data_folder) * 10))
        reproduce = ["reproduce", "--data", data_folder / "uci"]
        report = [table_path, "--report", Path(folder, "report.html")]
        arguments_by_title = {
            "`reproduce`": reproduce,
            "`reproduce --every-first-row`": [*reproduce, "--every-first-row"],
            "`--report` on Mushroom ten times over, k = 2": [*report, "-k", 2],
            "the same, k = 10": [*report, "-k", 10],
        }
        print_table_header("Command", "Time", "MiB")
        for title, arguments in arguments_by_title.items():
            command = ["-m", "refkmodes", *arguments]
            usage = median_usage([measure_python(*command) for _ in range(LONG_COMMAND_REPEATS)])
            print_table_row(title, f"{usage.seconds:.1f} s", f"{usage.peak_mib:.0f}")
