"""Model checking that leaps over long counts."""
