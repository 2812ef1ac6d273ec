# The example study: five complete genomes of gut symbionts of isopods.
# docs/settings.md lists every setting. Relative paths start from this file.
genomes: ../resources/hepatoplasmataceae
# Tyloplasma is the one genome of another genus, so it gives the events their direction.
outgroup: AP027078
# The species differ much in gene content, and then the raw distance understates the events.
correction: estimate
