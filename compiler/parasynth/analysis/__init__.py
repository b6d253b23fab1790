"""Why a spec is unrealizable, whether it says what its author meant, and whether a win is empty."""
