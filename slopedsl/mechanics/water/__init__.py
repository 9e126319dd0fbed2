"""Pore water, a file a model. Each gives the slices their heads, and the tops of their wet soil."""
