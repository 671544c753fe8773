"""Balance, Suggest, the hand force and tolerances in the studio."""
