"""The lines of a section, and the layers that they paint."""
