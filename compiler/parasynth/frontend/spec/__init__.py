"""The reader of the `.spec` language."""
