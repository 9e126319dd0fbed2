"""What holds a slope, a file a kind."""
