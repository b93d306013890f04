"""Differential evolution, evolution strategies and random search."""
