"""Waves: dumping them, viewing them, drawing them and measuring from them."""
