"""Readers for every spec format. All of them produce one typed `Spec`."""
