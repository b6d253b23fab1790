"""The `parasynth` command."""
