"""Old names, until their users have moved."""

from perseus_verify.driver.snapping import Centres, distance, legal_point, snapped, stiffness

__all__ = ["Centres", "distance", "legal_point", "snapped", "stiffness"]
