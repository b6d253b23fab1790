"""One machine that sees every input."""
