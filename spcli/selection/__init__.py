"""Screens, ranks, buffers, quotas and coverage. Every stock gets the reason for its fate."""
