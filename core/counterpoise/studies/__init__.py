"""Questions that take many analyses: optimising, suggesting, sweeping and tolerancing."""
