"""A user's own measurements: tables, workbooks and drawings. Each reader says what it took, or refuses."""
