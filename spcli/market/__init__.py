"""The user's tables: read, checked, and seen as they were known on a day."""
