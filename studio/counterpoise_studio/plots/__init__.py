"""Plots that follow every edit and share their cursor with the pose."""
