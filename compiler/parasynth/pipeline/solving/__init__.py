"""From a spec to a verdict, with its warnings and its diagnosis."""
