"""The joint limit laws of the sum and the sum of squares, in Theorems 1 and 2."""
