"""Where every body is, and how it moves with each input, for all poses at once."""
