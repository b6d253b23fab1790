"""The optimisations of bounded synthesis that `--without` switches off."""

SWITCHES = {
    "symmetry-breaking": "number the states of a machine in breadth-first order",
    "input-classes": "enumerate only the input valuations that the spec tells apart",
    "lazy-transitions": "encode a transition of a composition only once a candidate takes it",
    "local-search": "shrink a machine by freeing a few of its states at a time",
}
