"""Setting up sweeps, running them, and choosing a design from their results."""
