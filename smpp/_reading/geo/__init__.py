"""Places: columns of points, degrees, map projections and windows."""
