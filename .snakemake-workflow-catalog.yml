usage:
  mandatory-flags:
    desc: Install the invindel package beside Snakemake first, with pip from this repository.
    flags:
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
