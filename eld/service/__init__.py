"""What a server keeps: shared links and background jobs."""
