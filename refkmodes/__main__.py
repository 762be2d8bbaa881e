"""`python -m refkmodes`."""

from refkmodes.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
