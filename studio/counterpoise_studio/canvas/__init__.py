"""The canvas: the mechanism as a figure, and the tools that draw and change it."""
