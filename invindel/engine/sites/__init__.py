"""Matching by site: the partner of a copy is the copy at the same place among the anchors."""
