"""Statistics over time: one axis for all stations, weights for gaps, means and exceedances."""
