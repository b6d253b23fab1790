"""Guarded systems: a leader and any number of workers that move one at a time, under guards on each other's states."""
