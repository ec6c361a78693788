"""Operators with Taylor models of any order."""
