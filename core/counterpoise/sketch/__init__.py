"""Drawing and editing a mechanism, without any toolkit: what the canvas shows, and what its gestures do."""
