"""SAT and SMT behind one interface, and the ranks that either can express."""
