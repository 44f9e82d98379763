"""Exchange sessions, date rules and an index's schedule."""
