"""Real parts for the balancers: stock, sizing, checks, and the design as built."""
