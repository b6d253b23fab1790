#!/bin/sh
# From a spec to a placed and routed iCE40 HX8K design, DIR/top.asc.
#
#     examples/ice40/flow.sh [DIR]
set -eu
here=$(cd "$(dirname "$0")" && pwd)
out=${1:-build}

parasynth build "$here/../../specs/handshake_arbiter.spec" -n 8 -o "$out"
cd "$out"
yosys -q -p "synth_ice40 -top top -json top.json" handshake_arbiter.v "$here/top.v"
nextpnr-ice40 -q --hx8k --package ct256 --pcf "$here/hx8k_breakout.pcf" --freq 12 \
    --json top.json --asc top.asc --log nextpnr.log
grep "Max frequency" nextpnr.log | tail -n 1
