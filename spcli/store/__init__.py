"""The output folder: atomic updates, locks and the format version."""
