"""Take a screenshot of the top of the report that the survey tutorial makes. It needs Chromium.

python -m tests.docs.screenshot_report
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.examples import ROOT

PICTURE = ROOT / "docs" / "images" / "report.png"
FLAGS = (
    "-k 3 --swaps 100 "
    "--ignore id,submitted --bin-columns age --split travel --merge-case --max-blank 50"
)
BROWSER_FLAGS = (
    "--headless --disable-gpu --hide-scrollbars --window-size=900,1240 --no-first-run "
    "--disable-background-networking --disable-component-update --disable-sync --disable-quic"
)


def take_screenshot(folder):
    browser = shutil.which("chromium") or sys.exit("Chromium is not on the PATH.")
    report = folder / "report.html"
    command = [sys.executable, "-m", "refkmodes", "docs/survey.csv", *FLAGS.split()]
    subprocess.run([*command, "--report", report], cwd=ROOT, check=True)

    flags = [*BROWSER_FLAGS.split(), f"--user-data-dir={folder}", f"--screenshot={PICTURE}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium does not start as root without it.
    subprocess.run([browser, *flags, report.as_uri()], check=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary_folder:
        take_screenshot(Path(temporary_folder))
