"""Economic load dispatch."""
