"""From a spec to engine problems, from their solutions to a design, and what that proves."""
