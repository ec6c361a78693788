"""Closed convex sets with exact membership and projection, and a support function if bounded."""

from instances.sets.ball import Ball
from instances.sets.base import ConvexSet, UnboundedSet
from instances.sets.box import Box, whole_space
from instances.sets.ordered_box import OrderedBox
from instances.sets.polytope import Polytope
from instances.sets.product import Product
from instances.sets.simplex import Simplex

__all__ = [
    "Ball",
    "Box",
    "ConvexSet",
    "OrderedBox",
    "Polytope",
    "Product",
    "Simplex",
    "UnboundedSet",
    "whole_space",
]
