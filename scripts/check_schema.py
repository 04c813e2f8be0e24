#!/usr/bin/env python3
"""Check JSON files against a draft-07 schema, with a validator that shares no code with regroove.

usage: check_schema.py SCHEMA FILE...

Prints each breach as "FILE: PATH: message", and exits 1 if there is any.
"""

import json
import sys
from decimal import Decimal
from pathlib import Path
from typing import Any

from jsonschema import Draft7Validator


def load(path: str) -> Any:  # noqa: ANN401
    """Numbers are read as decimals: in floats, 69.99 is no multiple of 0.01."""
    return json.loads(Path(path).read_text(encoding="utf-8"), parse_float=Decimal)


def main(schema: str, files: list[str]) -> None:
    Draft7Validator.check_schema(load(schema))
    validator = Draft7Validator(load(schema), format_checker=Draft7Validator.FORMAT_CHECKER)
    breaches = [
        f"{file}: {error.json_path}: {error.message}"
        for file in files
        for error in validator.iter_errors(load(file))
    ]
    sys.stdout.writelines(breach + "\n" for breach in breaches)
    sys.exit(1 if breaches else 0)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2:])
