"""The strength on the base of each slice, a file a model."""
