"""Choosing parts, and the sheets that order them."""
