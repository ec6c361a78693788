"""The methods as they stand on paper, in plain mpmath. Start with `step` in `perseus.py`."""
