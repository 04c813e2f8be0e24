#!/usr/bin/env python3
"""Time regroove's other jobs beside `convert`, taking turns, and check what they write.

`bench/run others` builds all that this needs and starts it.
"""

import argparse
import filecmp
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from compare import HERE, Measure, cached_export, check_answer, measure
from make_export import AS_OF, MERCHANT, OFFER

DAY = ["--as-of", str(AS_OF.date())]
ACCOUNT = ["--merchant", MERCHANT, "--offer", OFFER]
BENTO_IDS = ["--subscription-type", "box", "--subscription-phase", "monthly"]


@dataclass
class Job:
    name: str
    argv: list[str | Path]
    exit_code: int = 0
    check: Callable[[], object] | None = None


def script(name: str, *arguments: str | Path) -> None:
    subprocess.run([sys.executable, HERE / name, *arguments], check=True, stdout=subprocess.DEVNULL)


def cached_orders(count: int) -> Path:
    folder = Path(tempfile.gettempdir()) / f"regroove-bench-orders-{count}"
    if not (folder / "done").exists():
        script("make_orders.py", str(count), folder)
        (folder / "done").touch()
    return folder


def cached_workbook(folder: Path) -> Path:
    book, unfinished = folder / "export.xlsx", folder / "unfinished.xlsx"
    if not book.exists():
        script("make_workbook.py", folder / "export", unfinished)
        unfinished.rename(book)
    return book


def require_same(one: Path, other: Path) -> None:
    if not filecmp.cmp(one, other, shallow=False):
        sys.exit(f"{one} and {other} differ")


def file_jobs(regroove: Path, size: int, out: Path) -> list[Job]:
    """Converting `size` subscriptions, and the commands that then read the result."""
    export, orders = cached_export(size, 1), cached_orders(size)
    first, second, bento = out / "first.ndjson", out / "second.ndjson", out / "orders.json"
    convert: list[str | Path] = [regroove, "convert", "-q", *DAY, "-o"]
    strictly = ["--strict", "--platform", "shopify", *DAY]
    return [
        Job(
            "convert",
            [*convert, first, export / "export", *ACCOUNT],
            check=partial(check_answer, "convert", export, first),
        ),
        Job(
            "convert, with another offer",
            [*convert, second, export / "export", "--merchant", MERCHANT, "--offer", OFFER[::-1]],
        ),
        Job("validate --strict", [regroove, "validate", first, *strictly]),
        Job("diff, nothing changed", [regroove, "diff", first, first]),
        Job("diff, every subscription changed", [regroove, "diff", first, second], exit_code=1),
        Job("sample -n 100", [regroove, "sample", first, "-n", "100", "-o", out / "few.ndjson"]),
        Job(
            "convert as many orders for Bento",
            [*convert, bento, orders / "export", *BENTO_IDS],
            check=partial(script, "check_orders.py", orders, bento),
        ),
    ]


def small_jobs(regroove: Path, out: Path) -> list[Job]:
    """The memory budget, a workbook, and start-up."""
    medium, small = cached_export(300_000, 1), cached_export(100_000, 1)
    book = cached_workbook(small)
    roomy, tight, sheets = out / "roomy.ndjson", out / "tight.ndjson", out / "sheets.ndjson"
    convert: list[str | Path] = [regroove, "convert", "-q", *DAY, *ACCOUNT, "-o"]
    return [
        Job(
            "convert 300,000",
            [*convert, roomy, medium / "export"],
            check=partial(check_answer, "convert", medium, roomy),
        ),
        Job(
            "the same, in 64 MiB on one thread",
            [*convert, tight, medium / "export", "--memory", "64MiB", "--threads", "1"],
            check=partial(require_same, roomy, tight),
        ),
        Job(
            "convert a workbook of 100,000",
            [*convert, sheets, book],
            check=partial(check_answer, "convert", small, sheets),
        ),
        Job("read its cells with calamine", [regroove.parent / "examples/read_workbook", book]),
        Job("convert the sample", [*convert, out / "s.ndjson", HERE.parent / "samples/recharge"]),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--regroove", type=Path, default=Path("target/release/regroove"))
    parser.add_argument("--subscriptions", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--no-check", action="store_true", help="skip checking the outputs")
    args = parser.parse_args()

    results: dict[str, list[Measure]] = {}
    for turn in range(args.runs):
        out = Path(tempfile.mkdtemp())
        try:
            jobs = file_jobs(args.regroove, args.subscriptions, out)
            for job in jobs + small_jobs(args.regroove, out):
                taken = measure(list(map(str, job.argv)), job.exit_code)
                results.setdefault(job.name, []).append(taken)
                if job.check and turn == 0 and not args.no_check:
                    job.check()
        finally:
            shutil.rmtree(out)
    print(f"{'job':36}{'seconds':>9}{'peak MiB':>10}")
    for name, runs in results.items():
        seconds = statistics.median(took for took, _ in runs)
        print(f"{name:36}{seconds:9.3f}{max(memory for _, memory in runs):10.0f}")


if __name__ == "__main__":
    main()
