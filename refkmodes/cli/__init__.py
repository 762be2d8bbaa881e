"""The command line: arguments and rendering. Its flags are public, and its modules are not."""
