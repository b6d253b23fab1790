"""What a `.spec` expression can stand for, and the operations on such values."""
