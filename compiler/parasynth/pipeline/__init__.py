"""The commands as functions: each takes files and options and returns a result."""
