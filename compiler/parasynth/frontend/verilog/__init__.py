"""SystemVerilog as slang elaborates it, and its expressions and statements as formulas."""
