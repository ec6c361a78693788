"""A method against a problem that is made up as it asks."""
