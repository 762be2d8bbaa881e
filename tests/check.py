"""Run every check, in an environment of its own. Needs only Python 3.10 or later.

python tests/check.py
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv-check-{}.{}".format(*sys.version_info)
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STEPS = [
    "pip install --quiet --no-compile --disable-pip-version-check --editable .[dev]",
    "ruff check .",
    "ruff format --check .",
    "mypy --strict",
    "pytest --quiet --numprocesses=auto --dist=worksteal --cov --cov-fail-under=95",
    "coverage report --include=refkmodes/paper/* --fail-under=100",
]

if __name__ == "__main__":
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # compile what is used, and only once
    for step in STEPS:
        print("$", step, flush=True)
        if status := subprocess.call([PYTHON, "-m", *step.split()], cwd=ROOT):
            sys.exit(status)
