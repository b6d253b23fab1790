"""Finds the templates of a token ring. No proof trusts it."""
