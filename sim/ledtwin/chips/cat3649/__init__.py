"""The CAT3649 on its board."""
