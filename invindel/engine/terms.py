"""The columns of the integer row in which the kernels report a pair."""

from invindel.errors import InputError

MODELS = ("inversion-indel", "dcj-indel", "inversion", "dcj", "breakpoint")

INVERSION_INDEL, DCJ_INDEL, INVERSION, DCJ, BREAKPOINT = range(5)
COMMON, UNIQUE_A, UNIQUE_B, CYCLES, POTENTIAL, COVER, BAD_COMPONENTS, EXACT = range(5, 13)
TERMS = EXACT + 1


def model_column(model: str) -> int:
    if model not in MODELS:
        raise InputError(f"Unknown model {model!r}. Choose one of: {', '.join(MODELS)}.")
    return MODELS.index(model)
