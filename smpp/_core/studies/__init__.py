"""Monte Carlo studies of coverage, and the paper's six tables (§5)."""
