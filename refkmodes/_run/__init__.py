"""From codes and checked options to a finished run."""
