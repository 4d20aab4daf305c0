"""The datasheet testbenches, one folder a chip."""
