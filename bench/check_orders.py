#!/usr/bin/env python3
"""Compare a Bento file that regroove wrote with the right answer that make_orders.py wrote.

usage: check_orders.py DIR FILE.json

The order of orders and of keys is free; all else is compared. Exits 1 on any difference.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

from check import compare, true_rows


def written_rows(output: Path) -> Iterator[str]:
    """Reads an order a line, so a million need little memory. Prices keep their digits."""
    with output.open(encoding="utf-8") as written:
        if next(written) != '{"orders":[\n':
            sys.exit("the file does not open a list of orders")
        for line in written:
            if line == "]}\n":
                return
            yield json.dumps(json.loads(line.rstrip(",\n"), parse_float=str), sort_keys=True)
    sys.exit("the list of orders is not closed")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    compare(lambda: true_rows(Path(sys.argv[1])), lambda: written_rows(Path(sys.argv[2])))
