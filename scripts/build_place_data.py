#!/usr/bin/env python3
"""Rebuild the alias tables and the currency list in data/.

Needs Debian's iso-codes and unicode-cldr-core. A name that could mean two places is left out, so
that a lookup never has to choose.
"""

import json
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

SCRIPTS = Path(__file__).resolve().parent
DATA = SCRIPTS.parent / "data"
ISO = Path("/usr/share/iso-codes/json")
CLDR = Path("/usr/share/unicode/cldr/common")

# A store writes every country's name in its own language.
STORE_LANGUAGES = ["en", "de", "es", "fr", "it", "nl", "pt"]
# People use each of these for more than one country.
SHARED_COUNTRY_NAMES = ["Congo", "Kongo", "Korea", "Virgin Islands"]
# ISO has since renumbered Iran's provinces, while CLDR keeps the numbers that Ordergroove has.
RENUMBERED_IN_ISO = {"IR"}
# CLDR 41 swaps Chiayi City and Chiayi County, and calls Marlborough "Marl".
MISNAMED_IN_CLDR = {"twcyi", "twcyq", "nzmbh"}
# Issued after iso-codes 4.15, and codes that stand for no currency.
NEWER_CURRENCIES = {"XCG", "ZWG"}
NOT_CURRENCIES = {"XTS", "XXX"}

KIND_OF_REGION = re.compile(
    r"^(?:Co\.|County|Provincia de|Provincia di|Province of|Departamento de|Estado de) "
    r"| (?:Province|Prefecture|Governorate|Region|District|State|Oblast|Krai|Sheng|Shi|Zizhiqu)$",
    re.IGNORECASE,
)
PLAIN_LETTERS = str.maketrans(
    {"&": "and", "ß": "ss", "đ": "d", "\u0131": "i", "ł": "l", "ø": "o"},
)

Names = dict[str, list[str]]


def key(name: str) -> str:
    """The form in which names are compared, as in src/normalize/place/names.rs."""
    lower = unicodedata.normalize("NFKD", name).lower()
    bare = re.sub(r"[\u0300-\u036f.,\-()'\u2018\u2019\u02bb\u2013\s]", "", lower)
    return bare.translate(PLAIN_LETTERS)


def read_table(path: Path) -> list[list[str]]:
    return [line.split("\t") for line in path.read_text("utf-8").splitlines()[1:]]


def write_table(name: str, rows: Iterable[list[str]]) -> None:
    (DATA / name).write_text("".join("\t".join(row) + "\n" for row in rows), "utf-8")


@cache
def iso_entries(standard: str) -> list[dict[str, str]]:
    entries: list[dict[str, str]] = json.loads((ISO / f"iso_{standard}.json").read_bytes())[
        standard
    ]
    return entries


@cache
def cldr_names(folder: str, language: str, element: str) -> Names:
    names: Names = defaultdict(list)
    path = CLDR / folder / f"{language}.xml"
    if path.exists():
        for node in ElementTree.parse(path).iter(element):
            # CLDR tells namesakes apart with raised digits.
            if name := (node.text or "").strip("¹²³↑ "):
                names[node.attrib["type"]].append(name)
    return names


@cache
def official_languages() -> Names:
    tree = ElementTree.parse(CLDR / "supplemental/supplementalData.xml")
    return {
        territory.attrib["type"]: [
            language.attrib["type"]
            for language in territory
            if language.get("officialStatus") in ("official", "de_facto_official")
        ]
        for territory in tree.iterfind("territoryInfo/territory")
    }


@cache
def replaced_subdivisions() -> dict[str, str]:
    tree = ElementTree.parse(CLDR / "supplemental/supplementalMetadata.xml")
    return {
        alias.attrib["type"]: alias.attrib["replacement"]
        for alias in tree.iter("subdivisionAlias")
        if re.fullmatch("cn[0-9]+", alias.attrib["type"])
    }


def spellings(name: str) -> Iterator[str]:
    yield name
    yield re.sub(r"\bSt\.? ", "Saint ", name)
    yield re.sub(r"\bSaint ", "St ", name)
    yield re.sub(r"^Co\. ", "County ", name)


def unambiguous(listed: Names, *tiers: Names) -> Names:
    """Each code's aliases. A name goes to the first tier that has it, unless it is shared there."""
    taken = {key(name) for code, names in listed.items() for name in [code, *names]}
    aliases: Names = defaultdict(list)
    for tier in tiers:
        owners: dict[str, dict[str, str]] = defaultdict(dict)
        for code, names in tier.items():
            for name in names:
                owners[key(name)].setdefault(code, name)
        for name_key, owner in owners.items():
            if name_key not in taken and len(owner) == 1:
                [(code, name)] = owner.items()
                aliases[code].append(name)
        taken |= owners.keys()
    return aliases


def country_names(code: str, languages: list[str]) -> list[str]:
    names = [
        spelling
        for language in languages
        for name in cldr_names("main", language, "territory").get(code, [])
        for spelling in spellings(name)
    ]
    # Foreign abbreviations look like other countries' codes: "É.-U." is French for the US.
    return [name for name in names if len(key(name)) > 3 or not key(name).isascii()]


def country_aliases(extra: list[list[str]]) -> Iterator[list[str]]:
    listed = {code: [name] for code, name, *_ in read_table(DATA / "countries.tsv")}
    iso = {
        entry["alpha_2"]: [
            spelling
            for field in ("alpha_3", "name", "common_name", "official_name")
            if field in entry
            for spelling in spellings(entry[field])
        ]
        for entry in iso_entries("3166-1")
    }
    codes = sorted(listed.keys() | iso.keys())
    english = {code: country_names(code, ["en"]) + iso.get(code, []) for code in codes}
    with_article = {
        code: [f"The {name}" for name in listed[code]]
        for code in ("AE", "BS", "GB", "GM", "NL", "PH", "US")
    }
    aliases = unambiguous(
        {code: listed.get(code, []) for code in codes} | {"": SHARED_COUNTRY_NAMES},
        {code: names for code, region, *names in extra if not region},
        english,
        with_article,
        {code: country_names(code, official_languages().get(code, [])) for code in codes},
        {code: country_names(code, STORE_LANGUAGES) for code in codes},
    )
    yield ["code", "aliases"]
    yield from ([code, *aliases[code]] for code in codes)


def region_names(country: str, code: str) -> list[str]:
    """What ISO and CLDR call a region, with its present ISO code."""
    subdivision = (country + code.removeprefix(f"{country}-")).lower()
    subdivision = replaced_subdivisions().get(subdivision, subdivision)
    languages = ["en", *official_languages()[country]]
    names = [
        name
        for language in languages
        for name in cldr_names("subdivisions", language.split("_")[0], "subdivision")[subdivision]
    ]
    if subdivision in MISNAMED_IN_CLDR:
        names = []
    iso_code = f"{country}-{subdivision[2:].upper()}"
    for entry in iso_entries("3166-2"):
        if entry["code"] == iso_code and country not in RENUMBERED_IN_ISO:
            # ISO writes "A Coruña [La Coruña]", and stars some names.
            parts = re.split(r" ?[\[\]*]", entry["name"])
            names += [iso_code[3:], *(part for part in parts if part)]
    return names


def code_spellings(country: str, code: str) -> list[str]:
    """A numbered region without its prefix or its zero, and as WooCommerce writes Turkey's."""
    number = code.removeprefix(f"{country}-")
    if not number.isdigit():
        return [number]
    return [number, str(int(number)), *([country + number] if country == "TR" else [])]


def region_aliases(extra: list[list[str]]) -> Iterator[list[str]]:
    countries: dict[str, Names] = defaultdict(dict)
    for country, code, name in read_table(DATA / "regions.tsv"):
        countries[country][code] = [name]
    yield ["country", "code", "aliases"]
    for country, listed in countries.items():
        full = {
            code: [form for name in names + region_names(country, code) for form in spellings(name)]
            for code, names in listed.items()
        }
        short = {code: [KIND_OF_REGION.sub("", name) for name in full[code]] for code in full}
        aliases = unambiguous(
            listed,
            {code: names for owner, code, *names in extra if owner == country and code},
            {code: code_spellings(country, code) for code in listed},
            full,
            short,
        )
        yield from ([country, code, *aliases[code]] for code in listed if aliases[code])


def main() -> None:
    extra = read_table(SCRIPTS / "extra-aliases.tsv")
    write_table("country-aliases.tsv", country_aliases(extra))
    write_table("region-aliases.tsv", region_aliases(extra))
    currencies = {entry["alpha_3"] for entry in iso_entries("4217")} | NEWER_CURRENCIES
    write_table("currencies.txt", ([code] for code in sorted(currencies - NOT_CURRENCIES)))


if __name__ == "__main__":
    main()
