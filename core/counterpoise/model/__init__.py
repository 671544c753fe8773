"""The design: immutable, typed, and the only thing that is edited and saved as truth."""
