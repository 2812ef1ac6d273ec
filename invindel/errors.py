"""The one exception for faults that the user can mend."""


class InputError(ValueError):
    """A file, setting or argument is unusable. The message names it, the cause and the remedy."""
