"""The CAT4026 on its board."""
