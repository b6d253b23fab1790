"""The back end of parasynth: designs, netlists and hardware formats. It imports no solver."""
