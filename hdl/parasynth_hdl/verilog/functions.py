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
    "foremost": Template("""\
// The lowest high lane alone. In each round, a block of lanes that asks knocks out the block above it.
function $lanes $foremost(input $lanes $bits);
    reg $lanes $asks, $lower, $beaten;
    integer $half, $width;
    begin
        $foremost = $bits;
        $asks = $bits;
        for ($half = 1; $half < $n; $half = 2 * $half) begin
            $lower = ~({$n{1'b1}} << $half);
            for ($width = 2 * $half; $width < $n; $width = 2 * $width) $lower = $lower | ($lower << $width);
            $beaten = ($asks & $lower) << $half;
            $foremost = $foremost & ~$beaten;
            $asks = $asks | $beaten | (($asks >> $half) & $lower);
        end
    end
endfunction"""),
    "tournament": Template("""\
// Of the even lanes, those after the champion and the champion alone. It is the lowest early lane, else the lowest
// that asks, else the last. Blocks of lanes meet in rounds, and a block's values stand in its first lane.
function [2*$n-1:0] $tournament(input $lanes $lane_asks, input $lanes $lane_early);
    reg $lanes $any_asks, $any_early, $loses, $holds, $after;
    integer $half, $low;
    begin
        $any_asks = $lane_asks;
        $any_early = $lane_early;
        $loses = 0;
        // Up the tree. An upper block loses to the block before it unless it alone is early, or that one is idle.
        for ($half = 2; $half < $n; $half = 2 * $half)
            for ($low = 0; $low + $half < $n; $low = $low + 2 * $half) begin
                $loses[$low+$half] = $any_early[$low] | ($any_asks[$low] & ~$any_early[$low+$half]);
                $any_asks[$low] = $any_asks[$low] | $any_asks[$low+$half];
                $any_early[$low] = $any_early[$low] | $any_early[$low+$half];
            end
        // Down the tree, to the block that holds the champion.
        $holds = 1;
        $after = 0;
        for ($half = 1 << $$clog2($n); $half > 1; $half = $half / 2)
            for ($low = 0; $low + $half < $n; $low = $low + 2 * $half) begin
                $holds[$low+$half] = $holds[$low] & ~$loses[$low+$half];
                $holds[$low] = $holds[$low] & $loses[$low+$half];
                $after[$low+$half] = $after[$low] | $holds[$low];
            end
        $tournament = {$after, $holds};
    end
endfunction"""),
    "reached": Template("""\
// The lanes after a start, wrapping round, up to and with the next stop. They are the carries of an addition,
// which is cut into groups of 8 lanes to keep each carry chain short.
localparam $GROUPS = ($n + 7) / 8;
function $lanes $reached(input $lanes $start, input $lanes $stop);
    reg [8*$GROUPS-1:0] $starts, $passes;
    reg [$GROUPS-1:0] $leaves, $crosses, $enters, $unused_lap;
    reg [7:0] $a, $b, $sum;
    reg $unused_bit;
    integer $group;
    begin
        $starts = 0;
        $starts$lanes = $start;
        $passes = {8*$GROUPS{1'b1}};
        $passes$lanes = $start | ~$stop;
        // Whether a carry leaves each group when none enters it, and when one does.
        for ($group = 0; $group < $GROUPS; $group = $group + 1) begin
            {$a, $b} = {$starts[8*$group +: 8], $passes[8*$group +: 8]};
            {$leaves[$group], $sum} = {1'b0, $a} + {1'b0, $b};
            {$crosses[$group], $sum, $unused_bit} = {1'b0, $a, 1'b1} + {1'b0, $b, 1'b1};
        end
        // Twice round the groups, so that the second lap sees what wrapped.
        {$enters, $unused_lap} = ({2{$leaves}} + {2{$crosses}}) ^ {2{$leaves ^ $crosses}};
        for ($group = 0; $group < $GROUPS; $group = $group + 1) begin
            {$a, $b} = {$starts[8*$group +: 8], $passes[8*$group +: 8]};
            {$sum, $unused_bit} = {$a, 1'b1} + {$b, $enters[$group]};
            $starts[8*$group +: 8] = $sum ^ $a ^ $b;
        end
        $reached = $starts$lanes;
    end
endfunction"""),
}
