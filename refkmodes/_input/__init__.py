"""From the caller's lists, arrays and frames to integer codes."""
