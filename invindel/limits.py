"""Sizes past which input is refused. Each lies well above real use; docs/inputs.md lists them."""

# Bytes of one file, after decompression.
GENOME_FILE = 2_000_000_000
TABLE_FILE = 200_000_000
STUDY_FILE = 10_000_000
# A compressed tar file is unpacked whole, to the temporary folder.
ARCHIVE = 200_000_000_000
# Annotation and DNA shrink about fourfold. A file may shrink more only if it stays small.
COMPRESSION_RATIO = 200
FREE_OF_RATIO = 50_000_000
ARCHIVE_MEMBERS = 1_000_000
GENOMES = 50_000
ID_BYTES = 200
