import os
import sys
from pathlib import Path

from snakemake.settings.types import DeploymentMethod

from invindel.cli import report as report_error
from invindel.engine.terms import resolve_repeats
from invindel.errors import InputError
from invindel.stages.plan import Plan
from invindel.study.loading import SOURCE_SETTINGS, load_study

ENVIRONMENT = "../../envs/invindel.yaml"
CALL = "{params.command} --work {params.work:q} --threads {threads} --log {log:q}"
BATCH_CALL = f"{CALL} --batch {{wildcards.batch}}"


wildcard_constraints:
    batch="[a-z0-9]+",


def make_plan():
    """Snakemake merges all settings into one, but a relative path needs the file it came from."""
    files = [Path(path) for path in workflow.config_settings.configfiles]
    overrides = dict(workflow.config_settings.config)
    for argument in workflow.config_settings.config_args or ():
        key, _, text = argument.partition("=")
        # Snakemake makes a number of the id 001. The schema knows which settings are numbers.
        if type(overrides.get(key)) in (int, float):
            overrides[key] = text
    if not workflow.modifier.is_main_snakefile():
        # Used as a module: the importing workflow has settled the settings.
        files, overrides = [], dict(config)
    example = Path(workflow.current_basedir).parents[1] / "config" / "config.yaml"
    if not any(config.get(key) for key in SOURCE_SETTINGS) and not files and example.exists():
        files = [example]
    in_conda = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
    try:
        return Plan(load_study(files, overrides), in_conda, workflow.is_main_process)
    except (InputError, OSError) as error:
        report_error(error)
        # Snakemake would print a traceback for any exception, SystemExit included.
        sys.stderr.flush()
        os._exit(2)


def memory(megabytes):
    """What the data needs on top of the interpreter, doubled at each retry."""
    return lambda wildcards, attempt: int(1000 + megabytes) * 2 ** (attempt - 1)


def work_folder(wildcards, output):
    return os.path.dirname(output[0])


plan = make_plan()
REPEATS = resolve_repeats(plan.settings["repeats"], plan.of_orders)
