"""Guarded systems as hardware: guard logic, a strongly fair scheduler, and held inputs."""
