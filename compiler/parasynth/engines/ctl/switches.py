"""The optimisations of CTL* synthesis that `--without` switches off."""

SWITCHES = {"input-sample": "also search for machines whose witness paths use only a few input valuations"}
