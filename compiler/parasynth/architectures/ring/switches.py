"""The optimisations of ring synthesis, by the names that `--without` takes."""

HUB = "hub"
LOCALISING = "localising"
STRENGTHENING = "strengthening"
MODULAR = "modular"
INCREMENTAL_RINGS = "incremental-rings"
SINGLE_STATE = "single-state"
DECOMPOSITION = "decomposition"
POLISHING = "polishing"

SWITCHES = {
    HUB: "synthesize one process against an environment that stands for the rest of the ring",
    LOCALISING: "give each guarantee of a ring only the assumptions of its own processes",
    STRENGTHENING: "keep a ring's safety guarantees without its liveness assumptions",
    MODULAR: "put each guarantee on rings up to its own cutoff, not up to the largest",
    INCREMENTAL_RINGS: "solve the smallest rings first, and add a larger one only if the result fails there",
    SINGLE_STATE: "look first for templates with one token-free state",
    DECOMPOSITION: "solve with some inputs fixed, keep that part of the template, and free them in steps",
    POLISHING: "spend a moment on making a small template smaller",
}
