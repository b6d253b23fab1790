"""Identifiers and comments that stay what they are, whatever text they come from."""

from __future__ import annotations

import re
import textwrap
from collections import Counter

# The keywords of IEEE 1800-2017, which include Verilog's, and those that Icarus adds.
KEYWORDS = frozenset(
    """
    accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin bind
    bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos config
    const constraint context continue cover covergroup coverpoint cross deassign default defparam design disable dist
    do edge else end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface
    endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event
    eventually expect export extends extern final first_match for force foreach forever fork forkjoin function generate
    genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir include initial
    inout input inside instance int integer interconnect interface intersect join join_any join_none large let liblist
    library local localparam logic longint macromodule matches medium modport module nand negedge nettype new nexttime
    nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive priority
    program property protected pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc
    randcase randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran
    rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal
    showcancelled signed small soft solve specify specparam static string strong strong0 strong1 struct supply0
    supply1 sync_accept_on sync_reject_on table tagged task throughout time timeprecision timeunit tran tranif0
    tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until until_with untyped use
    uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while wildcard wire with within wone wor
    wreal xnor xor
    """.split()  # noqa: SIM905
)
# Verilator gives these their SystemVerilog meaning even when they are escaped.
BUILT_INS = frozenset({"mailbox", "process", "semaphore", "std", "super", "this"})

_DIRECTIVE = re.compile(r"\s*(verilator|synopsys|synthesis|pragma|cadence|ambit|altera|exemplar)", re.IGNORECASE)
_COMMENT_WIDTH = 116
_MAX_LENGTH = 1000  # tools must accept 1024 characters


class Names:
    """The identifiers of one scope."""

    def __init__(self, *taken: str) -> None:
        self._taken = {*taken, *BUILT_INS}
        self._tries: Counter[str] = Counter()

    def is_free(self, name: str) -> bool:
        return name == _plain(name) and name not in self._taken

    def fresh(self, wanted: str) -> str:
        """`wanted`, or something like it that is legal and unused. A keyword is escaped, which keeps its name."""
        name = stem = _plain(wanted)
        while name in self._taken:
            self._tries[stem] += 1
            name = f"{stem}_{self._tries[stem]}"
        self._taken.add(name)
        return f"\\{name} " if name in KEYWORDS else name


def _plain(text: str) -> str:
    name = re.sub(r"[^A-Za-z0-9_]+", "_", text.replace("]", ""))[:_MAX_LENGTH]
    return name if re.match(r"[A-Za-z_]", name) else f"_{name}"


def comment(text: str) -> list[str]:
    """Lines that no tool takes for anything but a comment."""
    text = text.encode("unicode_escape").decode().replace("\\\\", "\\x5c").replace("`", "'")
    text = re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)", " ", text)
    margin = len(text) - len(text.lstrip())
    indent = " " * (margin + 4 if margin else 0)
    lines = textwrap.wrap(text, _COMMENT_WIDTH, subsequent_indent=indent, break_long_words=False) or [""]
    return [f"// {'- ' if _DIRECTIVE.match(line) else ''}{line}".rstrip() for line in lines]
