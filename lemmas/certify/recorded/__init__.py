"""Trace format 3: any method, as the values that it recorded and formulas about them."""
