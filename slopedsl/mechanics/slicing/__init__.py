"""From a placed surface to slices that need only strengths to give F."""
