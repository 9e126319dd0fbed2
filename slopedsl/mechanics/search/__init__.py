"""The search for the critical surface of one sample."""
