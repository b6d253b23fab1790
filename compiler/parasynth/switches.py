"""The optimisations that `--without` switches off, for measuring."""

HUB = "hub"
LOCALISING = "localising"
STRENGTHENING = "strengthening"
MODULAR = "modular"
INCREMENTAL_RINGS = "incremental-rings"
SINGLE_STATE = "single-state"
DECOMPOSITION = "decomposition"
POLISHING = "polishing"
FIXED_SIZE = "fixed-size"
SELECTOR = "selector"
COUNTEREXAMPLES = "guarded-counterexamples"
LIFT = "lift"
SPLITTING = "splitting"
KNOWN_STATE = "known-state"
PARITY_GAME = "parity-game"
ONE_HOT = "one-hot"
CLUSTERING = "clustering"
CLIENTS = "clients"
GOAL_BY_GOAL = "goal-by-goal"
LOCAL_SEARCH = "local-search"
SIZE_PROBES = "size-probes"
SHARED_WITNESS = "shared-witness"

RING_SWITCHES = {
    HUB: "synthesize one process against an environment that stands for the rest of the ring",
    LOCALISING: "give each guarantee of a ring only the assumptions of its own processes",
    STRENGTHENING: "keep a ring's safety guarantees without its liveness assumptions",
    MODULAR: "put each guarantee on rings up to its own cutoff, not up to the largest",
    INCREMENTAL_RINGS: "solve the smallest rings first, and add a larger one only if the result fails there",
    SINGLE_STATE: "look first for templates with one token-free state",
    DECOMPOSITION: "solve with some inputs fixed, keep that part of the template, and free them in steps",
    POLISHING: "spend a moment on making a small template smaller",
}
_GAMES = {
    SPLITTING: "hold signals of one polarity constant, and solve guarantees that share no output apart",
    KNOWN_STATE: "leave registers to the environment at first",
    PARITY_GAME: "race Spot's parity game against the symbolic game",
    ONE_HOT: "try a large game first with at most one high bit on each output bus",
    CLUSTERING: "order the BDD variables by clusters of signals",
    CLIENTS: "pursue each goal without the inputs of the other clients",
    GOAL_BY_GOAL: "extract the circuit of a large game one goal at a time",
}
_BOUNDED = {
    "symmetry-breaking": "number the states of a machine in breadth-first order",
    "input-classes": "enumerate only the input valuations that the spec tells apart",
    "lazy-transitions": "encode a transition of a composition only once a candidate takes it",
    LOCAL_SEARCH: "shrink a machine by freeing a few of its states at a time",
}
_CTL = {
    SIZE_PROBES: "also try machines with states to spare, and networks whose processes differ in size",
    "input-sample": "let the witness paths of those machines use only a few input valuations",
    SHARED_WITNESS: "first try the reduction to LTL with one witness path for every E",
}
_GUARDED = {COUNTEREXAMPLES: "learn from the faults of guarded templates instead of encoding every size to the cutoff"}
_PIPELINE = {
    SELECTOR: "building a ring spec round a selector",
    FIXED_SIZE: "building one machine for -n when nothing is found for every n",
    LIFT: "solving a symmetric fixed-size spec as a ring",
    "explanation": "the search for conflicting guarantees after UNREALIZABLE",
    "warnings": "the search for empty wins after REALIZABLE",
}

SWITCHES = RING_SWITCHES | _GAMES | _BOUNDED | _CTL | _GUARDED | _PIPELINE
