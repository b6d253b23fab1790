"""Random inputs that keep a spec's assumptions."""
