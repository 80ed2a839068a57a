"""Hom and Ext^1 as users call them, with their results."""
