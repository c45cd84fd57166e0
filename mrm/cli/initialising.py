"""The command that drafts a plan from a data file."""

COMMANDS = ()
