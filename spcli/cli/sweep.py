"""The sweep command."""

COMMANDS = ()
