"""The methods that are asked for by name, and the choice of their block ratio."""
