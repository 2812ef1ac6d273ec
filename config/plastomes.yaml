# Ten plastomes of land plants, downloaded from NCBI on the first run.
outdir: ../results/plastomes
outgroup: NC_001319.1
accessions:
  - NC_001319.1  # Marchantia paleacea
  - NC_016986.1  # Ginkgo biloba
  - NC_021438.1  # Gnetum montanum
  - NC_005086.1  # Amborella trichopoda
  - NC_001666.2  # Zea mays
  - NC_031333.1  # Oryza sativa
  - NC_000932.1  # Arabidopsis thaliana
  - NC_002202.1  # Spinacia oleracea
  - NC_001879.2  # Nicotiana tabacum
  - NC_007977.1  # Helianthus annuus
