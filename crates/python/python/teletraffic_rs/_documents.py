"""JSON and TOML files, and dicts that stand in for them."""

import difflib
import json
import math
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from . import _native
from ._arguments import FilePath
from ._messages import Error

# The TOML parser needs up to a hundred times the size of the text.
MAX_TOML_CHARACTERS = 16 << 20


@contextmanager
def in_file(path: FilePath) -> Iterator[None]:
    """Puts the file's name before an error."""
    try:
        yield
    except Error as error:
        mark = "," if str(error).startswith("line ") else ":"
        raise Error(f"{os.fspath(path)}{mark} {error}") from None


def read_document(path: FilePath) -> tuple[dict[str, Any], list[tuple[str, str]]]:
    """A JSON object or a TOML document, told apart by content, and the findings."""
    text, findings = _native.read_text(path)
    # Text copied from a page may still have its code fence.
    if text.lstrip().startswith("```"):
        text = re.sub("^```.*", "", text, flags=re.MULTILINE)
    with in_file(path):
        if not text.strip():
            raise Error("the file is empty; give a JSON or TOML document")
        if text.lstrip().startswith("{") or os.fspath(path).lower().endswith(".json"):
            return _parse_json(text), findings
        if len(text) > MAX_TOML_CHARACTERS:
            raise Error("TOML is read up to 16 MiB; write so large a document as JSON")
        return _native.parse_toml(text), findings


def _parse_json(text: str) -> dict[str, Any]:
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise Error(f"line {error.lineno}: {error.msg}") from None
    except (RecursionError, ValueError) as error:
        raise Error(str(error)) from None
    if not isinstance(document, dict):
        raise Error("this JSON is not an object")
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if key in entries:
            raise Error(f"the field {key!r} is given twice")
        entries[key] = value
    return entries


def to_json(document: Mapping[str, Any]) -> str:
    """Takes numpy's values too."""
    try:
        return json.dumps(document, allow_nan=False, default=_plain)
    except RecursionError:
        raise Error("the values are nested too deeply") from None
    except (TypeError, ValueError) as error:
        raise Error(next(_not_finite("", document, 0), str(error))) from None


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"{value!r} is no number, text, list or dict")


def _not_finite(place: str, value: object, depth: int) -> Iterator[str]:
    if depth > 8:
        return
    if isinstance(value, float | np.floating) and not math.isfinite(value):
        yield f"{place.lstrip('.')}: give a finite number, not {value}"
    elif isinstance(value, Mapping):
        for key, item in value.items():
            yield from _not_finite(f"{place}.{key}", item, depth + 1)
    elif isinstance(value, list | tuple):
        for index, item in enumerate(value):
            yield from _not_finite(f"{place}[{index}]", item, depth + 1)


def with_suggestion(message: str) -> str:
    """Shortens "unknown field `x`, expected one of `a`, `b`" to the nearest name."""
    if match := re.fullmatch("(.*unknown \\w+ `(.*)`), expected (.*)", message):
        known = re.findall("`(.*?)`", match[3])
        for guess in difflib.get_close_matches(match[2][:100].lower(), known, 1):
            return f"{match[1]}; did you mean `{guess}`?"
    return message
