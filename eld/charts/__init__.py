"""Charts as plain Plotly data: pure functions of a result, shared by the page and the report."""
