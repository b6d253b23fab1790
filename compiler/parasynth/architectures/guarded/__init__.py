"""Guarded systems: a leader and any number of workers that move one at a time, under guards on each other's states."""

from .ports import plain_spec
from .synthesis import synthesize
from .text import templates_text
from .verification import check_templates, verify

__all__ = ["check_templates", "plain_spec", "synthesize", "templates_text", "verify"]
