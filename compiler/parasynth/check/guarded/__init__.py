"""Model checking of guarded templates at one size, with the workers that no formula names counted per state."""
