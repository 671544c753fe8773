"""Icons, material tables and stock sizes."""
