"""Chooses a selector and finds its templates. No proof trusts it."""
