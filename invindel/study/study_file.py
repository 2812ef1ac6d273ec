"""A study's YAML, read as text. The schema decides what is a number, so `001` stays an id."""

import re
from pathlib import Path
from typing import Any

import yaml

from invindel import limits
from invindel.errors import InputError
from invindel.files import decode_noting, read_bytes

_NULL = ("", "~", "null", "Null", "NULL")
# No setting lies deeper, so a file that does is mistaken, or multiplies itself through aliases.
_DEEPEST = 2
_MOST_VALUES = 10 * limits.GENOMES
# Space that YAML takes for a separator, or else a value in quotes, which stays as it is.
_SEPARATING = re.compile(
    r"""(?<![^\s\[{,:])(?P<quoted>"(?:[^"\\\n]|\\.)*"|'(?:[^'\n]|'')*')"""
    r"|(?:(?<=:)|(?<=^-)|(?<=\s-)(?<![^\s-]\s-))[ \t\xa0]+|[ \t\xa0]+(?=$|#)",
    re.MULTILINE,
)


def _plain(root: yaml.Node, path: Path) -> Any:
    count = 0

    def convert(node: yaml.Node, depth: int) -> Any:
        nonlocal count
        count += 1
        where = f"{path}, line {node.start_mark.line + 1}"
        if depth > _DEEPEST or count > _MOST_VALUES:
            raise InputError(f"{where}: is nested more deeply than any setting. Check the indent.")
        if isinstance(node, yaml.SequenceNode):
            return [convert(item, depth + 1) for item in node.value]
        if isinstance(node, yaml.MappingNode):
            found = {}
            for key, value in node.value:
                if (name := str(convert(key, depth + 1))) in found:
                    line = key.start_mark.line + 1
                    raise InputError(f"{path}, line {line}: sets '{name}' again. Keep one.")
                found[name] = convert(value, depth + 1)
            return found
        return None if node.value in _NULL and not getattr(node, "style", None) else node.value

    return convert(root, 0)


def read_study_file(path: Path, notes: list[str]) -> dict[str, Any]:
    text = decode_noting(read_bytes(path, limit=limits.STUDY_FILE), path, notes)
    # YAML allows neither tabs nor no-break spaces where editors and web pages put them.
    text = re.sub(
        r"^[ \t\xa0]+", lambda m: m[0].replace("\xa0", " ").expandtabs(2), text, flags=re.M
    )
    text = _SEPARATING.sub(lambda m: m[0] if m["quoted"] else " ", text)
    try:
        root = yaml.compose(text, yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError(
            f"{path}{f', line {mark.line + 1}' if mark else ''}: is not valid YAML "
            f"({getattr(error, 'problem', None) or ' '.join(str(error).split())}). "
            "Check the indent, and put text with special characters in single quotes."
        ) from None
    given = (_plain(root, path) if root else None) or {}
    if not isinstance(given, dict):
        raise InputError(f"{path}: must hold lines of the form 'setting: value'.")
    return given
