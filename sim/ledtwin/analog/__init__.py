"""Behavioural analog blocks, solved in closed form between events."""
