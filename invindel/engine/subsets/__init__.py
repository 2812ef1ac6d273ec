"""The distances of orders without repeats, over many subsets of their markers at once.

A pair is read once for all subsets. A *mask* is an integer with a bit for each subset.
"""
