"""The optimisations of CTL* synthesis that `--without` switches off."""

SWITCHES = {
    "size-probes": "also try machines with states to spare, and networks whose processes differ in size",
    "input-sample": "let the witness paths of those machines use only a few input valuations",
    "shared-witness": "first try the reduction to LTL with one witness path for every E",
}
