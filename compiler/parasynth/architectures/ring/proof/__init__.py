"""What a claim about a token ring rests on."""
