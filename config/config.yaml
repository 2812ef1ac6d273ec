# The example study: five complete Hepatoplasmataceae genomes.
# config/README.md lists every setting. Relative paths start from this file.
genomes: ../resources/hepatoplasmataceae
