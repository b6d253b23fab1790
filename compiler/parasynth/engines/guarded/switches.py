"""The optimisations of guarded synthesis that `--without` switches off."""

COUNTEREXAMPLES = "guarded-counterexamples"

SWITCHES = {COUNTEREXAMPLES: "learn from the faults of guarded templates instead of encoding every size to the cutoff"}
