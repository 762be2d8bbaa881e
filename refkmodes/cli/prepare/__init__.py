"""The prepare stage: build the table to cluster."""
