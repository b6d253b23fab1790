"""The values that every stage shares: formulas, specs, circuits, state tables and designs."""
