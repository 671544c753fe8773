"""Reading and writing designs, projects and the files that users bring."""
