"""Games of many clients, won one goal at a time with the other clients projected away."""
