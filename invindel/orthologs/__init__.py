"""Private. Genes to families: by name, by protein, or from the user's table.

A feature becomes a gene (``genes``), near-identical genes an allele (``alleles``), and related
alleles a family (``grouping``). ``families`` names those, and is the way in.
"""
