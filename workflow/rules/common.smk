# The study, and the functions with which the rules ask about it.

import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from snakemake.exceptions import IncompleteCheckpointException
from snakemake.settings.types import DeploymentMethod
from snakemake_interface_common.exceptions import WorkflowError

from invindel import plan
from invindel.cli import report_error
from invindel.engine.terms import MODELS, resolve_repeats
from invindel.errors import InputError
from invindel.genomes.admission import WHOLE_GENOME_MODEL
from invindel.locations import code_version
from invindel.phylogeny import itol
from invindel.study.loading import SOURCE_SETTINGS, as_list, load_study
from invindel.study.members import (
    deciding_model,
    history_tree,
    missing_tips,
    require_history_tips,
    require_tips,
)
from invindel.study.ownership import own_token
from invindel.study.reading import may_lack_annotation
from invindel.study.settings import from_python

IMPORTED = not workflow.modifier.is_main_snakefile()
ENVIRONMENT = "../envs/invindel.yaml"


wildcard_constraints:
    part=r"\d+",
    parts=r"\d+",


def read_study():
    """Snakemake merges all settings into one, but a relative path needs the file it came from."""
    if IMPORTED:
        return load_study([], config, "the module's config", may_wait=True)
    files = [Path(path) for path in workflow.config_settings.configfiles]
    overrides = dict(workflow.config_settings.config)
    for argument in workflow.config_settings.config_args or ():
        key, _, text = argument.partition("=")
        # Snakemake makes a number of the id 001. The schema knows which settings are numbers.
        if type(overrides.get(key)) in (int, float):
            overrides[key] = text
    example = Path(str(workflow.current_basedir), "..", "..", "config", "config.yaml")
    if not any(config.get(key) for key in SOURCE_SETTINGS) and not files and example.exists():
        files = [example.resolve()]
    return load_study(files, overrides)


try:
    STUDY = read_study()
    SETTINGS = STUDY.settings
    OUT = plan.output_folder(SETTINGS["outdir"])
    # An importing workflow may make the files, and must have the same jobs before and after.
    BYTES = [plan.plain_bytes(source, look=not IMPORTED) for source in STUDY.sources]
    whole = STUDY.of_orders or any(not Path(p).suffix or os.path.isdir(p) for p in STUDY.awaited)
    SOURCE_PARTS = {} if whole else plan.split_sources(STUDY.sources, sum(BYTES))
except (InputError, OSError) as error:
    report_error(error)
    # Snakemake would print a traceback for any exception, SystemExit included.
    sys.stderr.flush()
    os._exit(2)

WORK, LOGS = OUT / "work", OUT / "logs"
HISTORY = history_tree(SETTINGS)
FIGURES = ("history", "tree", "tree_matrix", "gene_orders")


def study():
    """The study as it is now, which is when a job starts if other rules make its files."""
    return read_study() if STUDY.awaited and not SOURCE_PARTS else STUDY


@cache
def token():
    """Only a run claims the output folder: no dry run, report or cluster job does."""
    runs = workflow.executor_plugin and workflow.is_main_process and not workflow.dryrun
    return own_token(WORK, claim=bool(runs))


def launcher(wildcards, output):
    """Usually just "invindel". Snakemake reruns nothing for a parameter that takes the output."""
    return plan.launcher(DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method)


def version(*keys):
    """A parameter that changes with the code, the folder's owner and these settings' files."""
    files = plan.setting_files(SETTINGS, keys)
    return lambda wildcards: plan.stamp(files, code_version(), token()[1])


def flags(*keys):
    """A function, since Snakemake would take braces in a plain parameter for wildcards."""
    return lambda wildcards: plan.as_flags({key: SETTINGS[key] for key in keys})


def files(*keys):
    return plan.nameable(plan.setting_files(SETTINGS, keys))


def folder(wildcards, output):
    return os.path.dirname(output[0]) or "."


def repeats(wildcards):
    return resolve_repeats(SETTINGS["repeats"], study().of_orders)


def own_sources(wildcards):
    if not wildcards.get("part"):
        return STUDY.sources
    return SOURCE_PARTS[f"{wildcards.part}-of-{wildcards.parts}"]


def source_files(wildcards):
    sources = own_sources(wildcards)
    downloads = [WORK / "downloads.json"] * any(source.accessions for source in sources)
    # Snakemake finds the rule that makes a file only by the spelling that the rule has.
    written = (
        {os.path.abspath(p): p for p in as_list(from_python(config).get("genomes"))}
        if IMPORTED
        else {}
    )
    paths = [written.get(str(s.path), s.path) for s in sources if not s.accessions]
    return [*plan.nameable(paths), *downloads, *token()[0]]


def source_flags(wildcards):
    """A part names only its own files, so that a new file leaves the others' commands alone."""
    sources = own_sources(wildcards)
    own = {str(source.path) for source in sources}
    paths = as_list(SETTINGS["genomes"])
    # Files of one name take their folders' names, which shows only when all are given.
    if not any(source.name and source.name in source.file.parts[:-1] for source in sources):
        paths = [path for path in paths if path in own or os.path.isdir(path)]
    given = {key: SETTINGS[key] for key in ("samples", "records", "replicons")}
    if any(source.accessions for source in sources):
        given |= download_settings() | {"downloads": WORK / "downloads.json"}
    return [*paths, *plan.as_flags(given)]


def source_version(wildcards):
    return [version()(wildcards), plan.source_stamp(own_sources(wildcards))]


def download_settings():
    folder = SETTINGS["download_dir"] or os.path.abspath(OUT / "downloads")
    return {key: SETTINGS[key] for key in ("accessions", "samples")} | {"download_dir": folder}


def admission_flags(wildcards):
    """These settings only where they matter, so a change seldom reads files again."""
    given = {"model": deciding_model(STUDY.sources, SETTINGS["model"])}
    if study().of_orders:
        given = {key: SETTINGS[key] for key in ("model", "topology")}
    elif not SETTINGS["dna_check"] or SETTINGS["ortholog_table"]:
        if any(map(may_lack_annotation, study().sources)):
            given |= {key: SETTINGS[key] for key in ("dna_check", "ortholog_table")}
    return plan.as_flags(given | {"unusable": SETTINGS["unusable"]})


def chromosome_model(wildcards):
    """The model as far as it decides which chromosomes are compared."""
    model = SETTINGS["model"]
    matters = model == WHOLE_GENOME_MODEL or deciding_model(STUDY.sources, model)
    return model if matters else MODELS[0]


def extracted():
    """The size of the study, which is known once the checkpoint has read its files."""
    return plan.study_size(checkpoints.extract.get().output[0])


def families(wildcards):
    given = extracted().given_orders if STUDY.awaited else STUDY.of_orders
    return [] if given else rules.orthologs.output


def parts_of(pattern, count):
    """The files of a step's parts. A step of one part does the work itself, and needs none."""
    return [WORK / pattern.format(f"{n + 1}-of-{count}") for n in range(count) if count > 1]


def gather_flag(wildcards, input):
    """Until the checkpoint has run, Snakemake puts one name in place of the list."""
    return ["--gather", *input.parts] if input.parts and not isinstance(input.parts, str) else []


def checked(require, paths):
    """These inputs, once ``require`` has accepted the ids. That is before the long steps start."""

    def inputs(wildcards):
        try:
            require(SETTINGS, extracted().ids)
        except InputError as error:
            report_error(error)
            raise WorkflowError(str(error)) from None
        return paths

    return inputs


def history_flags(wildcards):
    given = {key: SETTINGS[key] for key in ("root", "outgroup", "seed")}
    tree = {"reference": SETTINGS["reference_tree"], "nj": OUT / "tree.nwk"}.get(HISTORY)
    with suppress(IncompleteCheckpointException):
        tree = None if missing_tips(SETTINGS, extracted().ids) else tree
    return plan.as_flags({"tree": tree, **given, "effort": SETTINGS["history_effort"]})


def memory(megabytes):
    """What the data needs on top of the interpreter, doubled at each retry.

    ``megabytes`` is a number, or a function of the extracted study.
    """

    def request(wildcards, attempt):
        try:
            needed = megabytes(extracted()) if callable(megabytes) else megabytes
        except IncompleteCheckpointException:
            needed = 0
        return int(1000 + needed) * 2 ** (attempt - 1)

    return request


def results(wildcards):
    """Every result but provenance.json."""
    names = ("markers", "distances", "tree", "report", *["history"] * (HISTORY != "none"))
    outputs = [path for name in names for path in getattr(rules, name).output]
    return [str(path) for path in outputs if not Path(path).is_relative_to(WORK)]
