"""Problems built to be hard: the lower bound's instance, and rotations."""
