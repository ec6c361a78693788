"""Closed, convex, bounded sets with exact membership, projection and support function."""

from instances.sets.ball import Ball
from instances.sets.base import ConvexSet
from instances.sets.box import Box
from instances.sets.ordered_box import OrderedBox
from instances.sets.polytope import Polytope
from instances.sets.product import Product
from instances.sets.simplex import Simplex

__all__ = ["Ball", "Box", "ConvexSet", "OrderedBox", "Polytope", "Product", "Simplex"]
