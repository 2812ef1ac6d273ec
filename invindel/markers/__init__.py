"""Private. Families and DNA to each genome's markers, and those to gene orders.

``placing`` takes one genome at a time: it finds the ``loci`` in its DNA, and writes the ``marker``
rows that hold them against its annotation. ``orders`` then settles what needs the whole study.
"""
