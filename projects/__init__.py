"""Example designs."""
