"""What is learned from results: tables, summaries and explanations."""
