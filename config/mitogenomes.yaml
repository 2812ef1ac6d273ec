# Twelve animal mitogenomes, downloaded from NCBI on the first run.
outdir: ../results/mitogenomes
accessions:
  - NC_012920.1  # Homo sapiens
  - NC_001610.1  # Didelphis virginiana
  - NC_001323.1  # Gallus gallus
  - NC_001922.1  # Alligator mississippiensis
  - NC_002333.2  # Danio rerio
  - NC_000834.1  # Branchiostoma floridae
  - NC_001887.1  # Balanoglossus carnosus
  - NC_001453.1  # Strongylocentrotus purpuratus
  - NC_002084.1  # Anopheles gambiae
  - NC_000844.1  # Daphnia pulex
  - NC_001673.1  # Lumbricus terrestris
  - NC_001636.1  # Katharina tunicata
