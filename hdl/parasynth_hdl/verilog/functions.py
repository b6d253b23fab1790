"""The Verilog functions that the wiring calls. Each `$name` is filled in for the module that declares it."""

from __future__ import annotations

from string import Template

FUNCTIONS = {
    "lowest": Template("""\
// The number of the lowest high lane, and 0 if there is none.
function $index $lowest(input $lanes $bits);
    reg $lanes $only;
    integer $lane;
    begin
        $only = $bits & -$bits;
        $lowest = 0;
        for ($lane = 0; $lane < $n; $lane = $lane + 1)
            if ($only[$lane]) $lowest = $lowest | $lane$index;
    end
endfunction"""),
    "mirrored": Template("""\
function $lanes $mirrored(input $lanes $bits);
    integer $lane;
    for ($lane = 0; $lane < $n; $lane = $lane + 1) $mirrored[$lane] = $bits[$n - 1 - $lane];
endfunction"""),
    "reached": Template("""\
// The lanes after a start, wrapping round, up to and with the next stop: the carries of an addition.
function $lanes $reached(input $lanes $start, input $lanes $stop);
    reg [2*$n-1:0] $starts, $passes;
    begin
        $starts = {$start, $start};
        $passes = $starts | ~{$stop, $stop};
        $passes = ($starts + $passes) ^ $starts ^ $passes;
        $reached = $passes[2*$n-1:$n];
    end
endfunction"""),
}
