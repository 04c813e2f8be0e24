#!/usr/bin/env python3
"""Rebuild data/phone-plans.tsv from the metadata inside the locked version of rlibphonenumber.

The crate keeps its metadata private, so this reads the protocol buffer in its source. Run it after
each update of the crate; a test fails when the two disagree.
"""

import json
import subprocess
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# Field numbers in libphonenumber's phonemetadata.proto.
TERRITORY = 1
GENERAL = 1
NUMBER_TYPES = (2, 3, 4, 5, 6, 7, 8, 21, 25, 28)
REGION = 9
CALLING_CODE = 10
EXIT_PREFIX = 11
TRUNK_PREFIX = 12
ANY_PREFIX = 15
IS_MAIN = 22
LEADING_DIGITS = 23
PATTERN = 2
EXAMPLE = 6

HEADER = "region code exit_prefix trunk_prefix any_prefix leading_digits general assigned examples"


class Message:
    """The fields of a protocol buffer that holds only numbers, text and other messages."""

    def __init__(self, data: bytes) -> None:
        self.numbers: dict[int, int] = {}
        self.blocks: dict[int, list[bytes]] = defaultdict(list)
        at = 0
        while at < len(data):
            tag, at = read_varint(data, at)
            value, at = read_varint(data, at)
            if tag & 7 == 0:
                self.numbers[tag >> 3] = value
            else:
                self.blocks[tag >> 3].append(data[at : at + value])
                at += value

    def text(self, field: int) -> str:
        return b"".join(self.blocks[field]).decode()

    def pattern(self, field: int) -> str:
        """A pattern without the anchors that the crate puts round it."""
        return self.text(field).removeprefix("^(?:").removesuffix(")$")

    def messages(self, field: int) -> list["Message"]:
        return [Message(block) for block in self.blocks[field]]


def read_varint(data: bytes, at: int) -> tuple[int, int]:
    value = shift = 0
    while True:
        value |= (data[at] & 0x7F) << shift
        at, shift = at + 1, shift + 7
        if data[at - 1] < 0x80:
            return value, at


def crate_folder() -> Path:
    command = ["cargo", "metadata", "--locked", "--format-version=1"]
    output = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    packages = json.loads(output)["packages"]
    [crate] = [package for package in packages if package["name"] == "rlibphonenumber"]
    return Path(crate["manifest_path"]).parent


def plan(territory: Message) -> list[str]:
    types = [kind for field in NUMBER_TYPES for kind in territory.messages(field)]
    patterns = dict.fromkeys(kind.pattern(PATTERN) for kind in types)
    examples = dict.fromkeys(kind.text(EXAMPLE) for kind in types)
    return [
        territory.text(REGION),
        str(territory.numbers[CALLING_CODE]),
        territory.pattern(EXIT_PREFIX),
        territory.text(TRUNK_PREFIX),
        territory.pattern(ANY_PREFIX),
        territory.pattern(LEADING_DIGITS),
        territory.messages(GENERAL)[0].pattern(PATTERN),
        "|".join(filter(None, patterns)),
        " ".join(filter(None, examples)),
    ]


def main() -> None:
    metadata = (crate_folder() / "src/generated/metadata/metadata.bin").read_bytes()
    territories = Message(metadata).messages(TERRITORY)
    # The library tries a calling code's main region first, and the rest in their order.
    territories.sort(key=lambda each: (each.numbers[CALLING_CODE], not each.numbers.get(IS_MAIN)))
    rows = [HEADER.split(), *(plan(each) for each in territories if each.text(REGION).isalpha())]
    (ROOT / "data/phone-plans.tsv").write_text("".join("\t".join(row) + "\n" for row in rows))


if __name__ == "__main__":
    main()
