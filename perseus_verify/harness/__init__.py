"""Drawn runs: their cases, `assert_sound` and long campaigns."""
