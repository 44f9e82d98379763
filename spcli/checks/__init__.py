"""What is wrong or doubtful in the data. Faults are reported, and never repaired."""

from spcli.checks.suspicious import suspicions

__all__ = ["suspicions"]
