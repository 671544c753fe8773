"""The manual, shipped so that Help works outside a checkout."""
