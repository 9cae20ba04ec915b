"""Speed and memory, as ratios to baselines in one run. `make bench` runs them."""
