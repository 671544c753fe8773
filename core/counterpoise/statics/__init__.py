"""Efforts, energies and reactions, by virtual work."""
