"""Methods side by side, and on the hard instance."""
