$schema: https://json-schema.org/draft/2020-12/schema
description: An invindel study. A relative path starts from the file in which it is written.
type: object
additionalProperties: false
properties:
  genomes:
    description: A genome file, a folder or archive of them, or a list of these; or files of gene orders.
    type: [string, array, "null"]
    items: {type: string, minLength: 1}
    format: path
    default: null
  samples:
    description: A sample sheet with the column path or accession, and optionally id and any others.
    type: [string, "null"]
    format: path
    default: null
  accessions:
    description: NCBI nucleotide accessions to download, one a genome. "A+B" joins two replicons.
    type: [array, "null"]
    items: {type: string, minLength: 1}
    default: null
  download_dir:
    description: Where downloads are kept for later runs. By default, downloads in the output folder.
    type: [string, "null"]
    format: path
    default: null
  records:
    description: What the records of one file are. auto decides for each file and says why.
    enum: [auto, genomes, replicons, contigs]
    default: auto
  replicons:
    description: >-
      What to compare of a genome with several replicons. One of auto, largest, chromosomes and all,
      or the names of records. auto takes all chromosomes for dcj-indel, and otherwise the largest.
    type: [string, array]
    minLength: 1
    minItems: 1
    items: {type: string, minLength: 1}
    default: auto
  unusable:
    description: Whether an unusable genome stops the run, or is skipped and listed in genomes.tsv.
    enum: [stop, skip]
    default: stop
  outdir:
    description: The folder for the results.
    type: string
    minLength: 1
    format: path
    default: results
  model:
    description: The distance in the matrix and the tree. pairs.tsv holds all five.
    enum: [inversion-indel, dcj-indel, inversion, dcj, breakpoint]
    default: inversion-indel
  repeats:
    description: >-
      How copies of a repeated marker are paired. site pairs those at the same site, and maximal as
      many as it can. auto is site for annotated genomes, and maximal for given gene orders.
    enum: [auto, site, maximal]
    default: auto
  topology:
    description: The shape of the chromosomes. auto decides from the records and says why.
    enum: [auto, circular, linear]
    default: auto
  kinds:
    description: The kinds of feature that become markers.
    type: array
    minItems: 1
    items:
      enum: [CDS, rRNA, tRNA, tmRNA, ncRNA, misc_RNA]
    default: [CDS, rRNA, tRNA]
  orthologs:
    description: How CDS are grouped. auto takes ortholog_table if set, names for organelles, and proteins otherwise.
    enum: [auto, names, proteins, table]
    default: auto
  ortholog_table:
    description: Your own families, from OrthoFinder, Roary or Panaroo, or with the columns gene and family.
    type: [string, "null"]
    format: path
    default: null
  dna_check:
    description: Check every marker against the DNA of all genomes. false takes the annotation as it is.
    type: boolean
    default: true
  synonyms:
    description: A table of further gene-name spellings, with the columns name and synonyms.
    type: [string, "null"]
    format: path
    default: null
  overrides:
    description: A table whose rows drop a feature or give it a family, with the columns genome, feature and family.
    type: [string, "null"]
    format: path
    default: null
  families:
    description: When two proteins belong to one family.
    type: object
    additionalProperties: false
    properties:
      min_identity:
        description: The least share of identical residues in their alignment.
        type: number
        minimum: 0
        maximum: 1
        default: 0.25
      min_coverage:
        description: The least share of each protein in the alignment. Above 0.5, domains cannot chain.
        type: number
        minimum: 0
        maximum: 1
        default: 0.6
      max_evalue:
        description: The largest E-value, for a search of one million residues.
        type: number
        exclusiveMinimum: 0
        default: 1.0e-4
      paralog_identity:
        description: The identity from which genes of one genome count as copies of one marker.
        type: number
        minimum: 0
        maximum: 1
        default: 0.9
  protein_search:
    description: What proposes related proteins. mmseqs2 is for very large sets and must be installed.
    enum: [built-in, mmseqs2]
    default: built-in
  root:
    description: Where to root the tree, unless outgroup is set.
    enum: [none, midpoint]
    default: none
  outgroup:
    description: The id of the genome to root the tree on, or a list of ids.
    type: [string, array, "null"]
    items: {type: string}
    default: null
  correction:
    description: What the tree is built from. distances.tsv always holds the raw distance.
    enum: [none, surcharge, estimate]
    default: none
  surcharge:
    description: With correction surcharge, what each unique marker adds to a distance.
    type: number
    minimum: 0
    default: 0.5
  min_branch:
    description: Inner branches of the tree that are shorter than this are contracted. 0 keeps all that have a length.
    type: number
    minimum: 0
    default: 0.5
  replicates:
    description: Jackknife replicates for branch support. 0 turns support off.
    type: integer
    minimum: 0
    maximum: 100000
    default: 100
  seed:
    description: The seed of the jackknife and of the search for the history.
    type: integer
    minimum: 0
    default: 1
  reference_tree:
    description: A Newick or NEXUS tree over the same ids, to compare with and to place the events on.
    type: [string, "null"]
    format: path
    default: null
  history:
    description: >-
      The tree on which events are placed. reference is reference_tree, nj is tree.nwk, and parsimony
      searches for the shortest. auto is reference if there is one, and otherwise parsimony.
    enum: [auto, reference, nj, parsimony, none]
    default: auto
  history_effort:
    description: Multiplies the moves of the search for the history.
    type: number
    exclusiveMinimum: 0
    maximum: 1000000
    default: 1
