"""`solve`, and its rescues."""
