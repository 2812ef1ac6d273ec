import sys

if not __package__:
    # Run as a file, as in a conda environment. Putting the package's folder on the path would
    # bring along its neighbours, which are built for another Python.
    from importlib.util import module_from_spec, spec_from_file_location
    from pathlib import Path

    spec = spec_from_file_location("invindel", Path(__file__).with_name("__init__.py"))
    assert spec and spec.loader
    sys.modules["invindel"] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules["invindel"])

from invindel.cli import script

if __name__ == "__main__":
    sys.exit(script())
