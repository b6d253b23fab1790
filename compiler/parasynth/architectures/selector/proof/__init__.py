"""What a claim about processes round a selector rests on."""
