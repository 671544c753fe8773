"""Methods that work out a balancer for a given design, or judge one that was built."""
