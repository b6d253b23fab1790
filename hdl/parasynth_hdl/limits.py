"""The stated limits on what users give us. Each is far above real use, and past it the refusal is quick."""

from .model.spec import MAX_SIZE

__all__ = [
    "MAX_AUTOMATON_STATES",
    "MAX_CALL_DEPTH",
    "MAX_CIRCUIT_BYTES",
    "MAX_DEPTH",
    "MAX_ERRORS",
    "MAX_EXPANSION",
    "MAX_GROUND_SIZE",
    "MAX_NESTING",
    "MAX_NUMBER_BITS",
    "MAX_SET_DEPTH",
    "MAX_SHIFT",
    "MAX_SIZE",
    "MAX_SPEC_BYTES",
    "MAX_TEXT_BYTES",
    "MAX_WIDTH",
]

MAX_SPEC_BYTES = 16 << 20  # a spec, or an automaton that it names
MAX_TEXT_BYTES = 256 << 20  # any other text file, such as a design
MAX_CIRCUIT_BYTES = 1 << 30  # an AIGER file
MAX_NESTING = 20_000  # brackets and operators open at one point of the text
MAX_DEPTH = 2_500  # operators above any signal of an expanded formula; Spot recurses on the C stack
MAX_SHIFT = 1 << 16  # cycles of a wait that takes a shift register
MAX_CALL_DEPTH = 10_000  # calls of macros or functions inside one another
MAX_SET_DEPTH = 16  # TLSF sets inside sets
MAX_EXPANSION = 2_000_000  # steps that expanding a spec may take beyond one pass over its text
MAX_GROUND_SIZE = 100_000_000  # subformulas of a fixed-size spec once its quantifiers are expanded
MAX_WIDTH = MAX_SIZE  # bits of a bus
MAX_NUMBER_BITS = 1_024  # of any integer written or computed
MAX_AUTOMATON_STATES = 1_000_000  # in a HOA file
MAX_ERRORS = 20  # reported in one run
