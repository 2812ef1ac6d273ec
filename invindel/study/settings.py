"""Settings checked against the schema, which is also the only home of their defaults."""

import copy
import difflib
import math
import os
import re
from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, Any

import yaml

from invindel.errors import InputError
from invindel.locations import WORKFLOW

if TYPE_CHECKING:
    import jsonschema

Settings = dict[str, Any]
# These say only where files lie, and shape no result.
PLACE_SETTINGS = ("genomes", "accessions", "outdir", "download_dir")


@cache
def schema() -> Settings:
    text = (WORKFLOW / "schemas" / "config.schema.yaml").read_text(encoding="utf-8")
    return dict(yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))


def path_settings() -> list[str]:
    return [key for key, rule in schema()["properties"].items() if rule.get("format") == "path"]


_TRUTH = {
    **dict.fromkeys(("true", "yes", "on", "1"), True),
    **dict.fromkeys(("false", "no", "off", "0"), False),
}


def _from_text(text: str, types: list[str], rule: Settings) -> Any:
    if "enum" in rule:
        spelt = re.sub("[ _]", "-", text.strip().lower())
        return next((v for v in rule["enum"] if v.lower().replace("_", "-") == spelt), text)
    if "boolean" in types:
        return _TRUTH.get(text.strip().lower(), text)
    if "integer" in types or "number" in types:
        try:
            number = float(text)
        except ValueError:
            return text
        if not math.isfinite(number):
            return text
        if "integer" in types and number.is_integer():
            return int(text) if text.strip().isdecimal() else int(number)
        return number
    if "array" in types and "string" not in types:
        return _typed(re.findall(r"[^\s,;]+", text), rule)
    return text


def _typed(value: Any, rule: Settings) -> Any:
    """A value in the type that its rule asks for. Files and command lines give text, or make a
    number of an id."""
    types = [rule["type"]] if isinstance(rule.get("type"), str) else rule.get("type", [])
    if isinstance(value, str):
        return _from_text(value, types, rule)
    if isinstance(value, Mapping) and "properties" in rule:
        # A setting that is left empty has its default.
        return {
            key: _typed(inner, rule["properties"].get(key, {}))
            for key, inner in value.items()
            if inner is not None or key not in rule["properties"]
        }
    if isinstance(value, list | tuple):
        return [_typed(item, rule.get("items", {})) for item in value]
    if type(value) in (int, float) and types:
        return _from_text(str(value), types, rule)
    return value


def _explain(error: "jsonschema.ValidationError") -> list[str]:
    prefix = "".join(f"{key}." for key in error.absolute_path if isinstance(key, str))
    rule: Any = error.schema
    if error.validator != "additionalProperties":
        choices = rule.get("enum", []) if isinstance(error.instance, str) else []
        close = difflib.get_close_matches(str(error.instance), choices, 1)
        hint = f" Did you mean '{close[0]}'?" if close else ""
        return [f"setting '{prefix.rstrip('.')}': {error.message[:300]}.{hint}"]
    given: Any = error.instance
    problems = []
    for key in sorted(map(str, set(given) - set(rule["properties"]))):
        known = {name: name for name in rule["properties"]}
        for outer, group in rule["properties"].items():
            known |= {name: f"{outer}: {{{name}: ...}}" for name in group.get("properties", ())}
        close = [known[name] for name in difflib.get_close_matches(key.lower(), known, 1)]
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


def _is_plainly_valid(key: str, value: Any) -> bool:
    """Spares most jobs the import of the validator."""
    rule = schema()["properties"].get(key)
    if rule is None:
        return False
    if rule.get("format") == "path":
        paths = value if isinstance(value, list) and "array" in rule["type"] else [value]
        return all(isinstance(path, str) and path for path in paths)
    default = _with_defaults({}, rule) if "properties" in rule else rule["default"]
    return value in rule.get("enum", ()) or repr(value) == repr(default)


def sift(given: Mapping[str, Any], origin: str) -> tuple[Settings, list[str]]:
    """The valid settings in their proper types, and what is wrong with the others."""
    typed = _typed(given, schema())
    if all(_is_plainly_valid(key, value) for key, value in typed.items()):
        return typed, []
    import jsonschema

    errors = list(jsonschema.Draft202012Validator(schema()).iter_errors(typed))
    faulty = {error.absolute_path[0] for error in errors if error.absolute_path}
    valid = {k: v for k, v in typed.items() if k in schema()["properties"] and k not in faulty}
    return valid, sorted(f"{origin}: {problem}" for error in errors for problem in _explain(error))


def from_python(settings: Mapping[str, Any]) -> Settings:
    """Keyword arguments in the types of a study file."""

    def plain(value: Any) -> Any:
        if isinstance(value, list | tuple | set):
            return [plain(item) for item in (sorted(value) if isinstance(value, set) else value)]
        return os.fspath(value) if isinstance(value, os.PathLike) else value

    return {key: plain(value) for key, value in settings.items()}


def complete(given: Mapping[str, Any], origin: str) -> Settings:
    """The given settings, checked, with defaults for the rest. ``origin`` names their source."""
    valid, problems = sift(given, origin)
    if problems:
        raise InputError("\n".join(problems))
    return _with_defaults(valid, schema())
