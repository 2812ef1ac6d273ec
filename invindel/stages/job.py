"""What a stage is given, and how it speaks."""

import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# Every line meant for the user starts with this, so `invindel run` can pick it from the noise.
PREFIX = "invindel: "
log = logging.getLogger("invindel")


@dataclass(frozen=True)
class Job:
    """``settings`` hold only what the rule declares, so that a stage cannot use a setting whose
    change would not rerun it."""

    work: Path
    settings: dict[str, Any]
    batch: str
    threads: int

    def share(self, total: int) -> range:
        """This batch's part of ``total`` items."""
        batch, batches = int(self.batch), self.settings["batches"]
        return range(total * batch // batches, total * (batch + 1) // batches)
