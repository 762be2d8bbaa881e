"""What to ask an implementation: vectors, generators and recipes."""
