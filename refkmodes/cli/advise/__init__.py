"""The advise stage: warn about the table."""
