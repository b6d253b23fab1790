"""Why a spec is unrealizable, and whether a win is empty."""
