import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of known answers and real genomes, which is not part of the project."""
    default = Path(__file__).resolve().parents[2] / "shared"
    folder = Path(os.environ.get("INVINDEL_TEST_DATA", default)).resolve()
    if not (folder / "truth").is_dir():
        pytest.skip("no reference data; set INVINDEL_TEST_DATA to its folder")
    return folder
