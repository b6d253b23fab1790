"""Model checking of netlists. It shares no encoding with the engines."""
