"""Swarm algorithms other than whales."""
