"""Data as the page's script unpacks it."""

import base64
import json
import zlib

import numpy as np

from invindel.arrays import Array


def _packed(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data, 6)).decode()


def as_json(value: object) -> str:
    return _packed(json.dumps(value, separators=(",", ":")).encode())


def as_integers(values: Array) -> str:
    """Byte planes compress better than whole numbers, whose high bytes hardly vary."""
    return _packed(values.astype("<i4").ravel().view(np.uint8).reshape(-1, 4).T.tobytes())


def as_steps(values: Array) -> str:
    """Numbered as they first appear, the markers of a conserved run differ by 1 and pack well."""
    return as_integers(np.diff(values, prepend=0))
