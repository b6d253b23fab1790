"""The optimisations of CTL* synthesis that `--without` switches off."""

SWITCHES = {
    "input-sample": "also search for machines whose witness paths use only a few input valuations",
    "shared-witness": "first try the reduction to LTL with one witness path for every E",
    "unequal-sizes": "also search for networks whose processes differ in size",
}
