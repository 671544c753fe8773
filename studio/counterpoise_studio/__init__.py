"""The Qt application. It shows and edits designs; all mechanics is in `counterpoise`."""
