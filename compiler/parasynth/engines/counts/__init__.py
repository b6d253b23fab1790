"""Long counts: a game decides when timers restart, and the timers then become counters beside its circuit."""
