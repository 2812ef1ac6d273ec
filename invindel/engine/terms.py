"""The columns of the integer row in which the kernels report a pair."""

from invindel.errors import InputError

MODELS = ("inversion-indel", "dcj-indel", "inversion", "dcj", "breakpoint")

INVERSION_INDEL, DCJ_INDEL, INVERSION, DCJ, BREAKPOINT = range(5)
COMMON, UNIQUE_A, UNIQUE_B, CYCLES, POTENTIAL, COVER, BAD_COMPONENTS, EXACT = range(5, 13)
# The number of unknown markers, and then the lower bound of each model.
LEFT_OUT, BOUND = 13, 14
TERMS = BOUND + len(MODELS)

SITE, MAXIMAL = REPEATS = ("site", "maximal")


def model_column(model: str) -> int:
    if model not in MODELS:
        raise InputError(f"Unknown model {model!r}. Choose one of: {', '.join(MODELS)}.")
    return MODELS.index(model)


def is_by_site(repeats: str) -> bool:
    if repeats not in REPEATS:
        raise InputError(f"Unknown repeats {repeats!r}. Choose one of: {', '.join(REPEATS)}.")
    return repeats == SITE


def resolve_repeats(setting: str, given_orders: bool) -> str:
    """What a study's setting ``repeats`` stands for."""
    if setting != "auto":
        return setting
    return MAXIMAL if given_orders else SITE
