"""Settings checked against the schema, which is also the only home of their defaults."""

import copy
import difflib
from collections.abc import Mapping
from functools import cache
from typing import Any

import jsonschema
import yaml

from invindel.errors import InputError
from invindel.locations import WORKFLOW

Settings = dict[str, Any]


@cache
def schema() -> Settings:
    text = (WORKFLOW / "schemas" / "config.schema.yaml").read_text(encoding="utf-8")
    return dict(yaml.safe_load(text))


def _explain(error: jsonschema.ValidationError) -> list[str]:
    prefix = "".join(f"{key}." for key in error.absolute_path if isinstance(key, str))
    rule: Any = error.schema
    if error.validator != "additionalProperties":
        return [f"setting '{prefix.rstrip('.')}': {error.message}."]
    given: Any = error.instance
    problems = []
    for key in sorted(map(str, set(given) - set(rule["properties"]))):
        close = difflib.get_close_matches(key.lower(), rule["properties"], 1)
        hint = (
            f"Did you mean '{close[0]}'?" if close else f"Known: {', '.join(rule['properties'])}."
        )
        problems.append(f"unknown setting '{prefix}{key}'. {hint}")
    return problems


def _with_defaults(given: Mapping[str, Any], rule: Settings) -> Settings:
    return {
        key: _with_defaults(given.get(key, {}), inner)
        if "properties" in inner
        else copy.deepcopy(given.get(key, inner.get("default")))
        for key, inner in rule["properties"].items()
    }


def complete(given: Mapping[str, Any], origin: str) -> Settings:
    """The given settings, checked, with defaults for the rest. ``origin`` names their source."""
    errors = jsonschema.Draft202012Validator(schema()).iter_errors(dict(given))
    if problems := sorted(problem for error in errors for problem in _explain(error)):
        raise InputError("\n".join(f"{origin}: {problem}" for problem in problems))
    return _with_defaults(given, schema())
