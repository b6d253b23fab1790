"""What a claim about a guarded system rests on."""
