"""What the compiler and the back end agree on about guarded systems: whose signals are whose, and their text."""
