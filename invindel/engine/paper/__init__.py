"""The optimal cover as Willing, Stoye and Braga compute it: section 4 and the two appendices.

This package is written to be read beside the paper. It imports nothing from the rest of the
engine, so that it and the dynamic programme check each other. docs/paper.md lists where it departs
from the printed text.
"""
