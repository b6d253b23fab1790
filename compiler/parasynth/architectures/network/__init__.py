"""Several fixed processes, each seeing only what it reads."""
