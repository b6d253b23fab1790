"""The former place of `circuits.state_table`."""

from .circuits.state_table import ALWAYS, Code, Cover, Row, state_names, state_table

__all__ = ["ALWAYS", "Code", "Cover", "Row", "state_names", "state_table"]
