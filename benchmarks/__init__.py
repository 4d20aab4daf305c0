"""Measurements of speed and size, and the other simulators that ours are held against."""
