"""Finds guarded templates. No proof trusts it."""
