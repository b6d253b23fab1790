"""What joins the processes, one folder for each way. Netlist, Verilog, component and picture all render these."""
