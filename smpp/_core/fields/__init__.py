"""The stable moving-average field of §2, and its simulators (§5.1)."""
