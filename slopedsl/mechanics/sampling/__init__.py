"""The least F over a search, for every sample of a batch."""
