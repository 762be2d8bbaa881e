"""CSV and JSON, in and out. These modules serve the command line and are not public."""
