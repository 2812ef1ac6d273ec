"""The stage that builds the tree."""

import pandas as pd

from invindel.files import writing
from invindel.phylogeny.formats import newick
from invindel.phylogeny.joining import neighbor_joining
from invindel.stages import store
from invindel.stages.job import Job


def tree(job: Job) -> None:
    names, square = store.load(job.work / "matrix.zip")
    with writing(job.work / "tree.nwk") as handle:
        handle.write(newick(neighbor_joining(pd.DataFrame(square, names, names))))
