"""Watching how a chip is driven: the timeline, and findings about what to change."""
