"""The page. The browser holds the case being edited; any server process can answer any request."""
