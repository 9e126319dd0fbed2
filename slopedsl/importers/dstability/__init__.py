"""D-Stability's .stix files. Each scenario becomes a case."""
