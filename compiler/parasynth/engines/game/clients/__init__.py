"""Games of many clients, won one goal at a time without a look at the other clients."""
