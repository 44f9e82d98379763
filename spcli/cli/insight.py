"""The commands that show why: explain, compare and report."""

COMMANDS = ()
