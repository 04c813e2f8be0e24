#!/usr/bin/env python3
"""Time regroove beside its peers on one export, taking turns, and check every answer.

bench/run builds regroove, installs the peers and starts this. Exports are cached in the temporary
folder.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from make_export import AS_OF, MERCHANT, OFFER

HERE = Path(__file__).resolve().parent

# Seconds and peak MiB.
Measure = tuple[float, float]


def command(name: str, regroove: str, export: Path, output: Path) -> list[str]:
    if name == "regroove":
        settings = ["--merchant", MERCHANT, "--offer", OFFER, "--as-of", str(AS_OF.date())]
        return [regroove, "convert", str(export), "-o", str(output), "--quiet", *settings]
    peer = HERE / "peers" / f"with_{name}.py"
    return [sys.executable, str(peer), str(export), str(output), MERCHANT, OFFER]


def measure(argv: list[str], exit_code: int = 0) -> Measure:
    """One whole process, start-up included. What it prints is shown only if it fails."""
    with tempfile.TemporaryFile() as said:
        redirect = [(os.POSIX_SPAWN_DUP2, said.fileno(), stream) for stream in (1, 2)]
        start = time.perf_counter()
        _, status, usage = os.wait4(
            os.posix_spawnp(argv[0], argv, os.environ, file_actions=redirect), 0
        )
        seconds = time.perf_counter() - start
        if os.waitstatus_to_exitcode(status) != exit_code:
            said.seek(0)
            sys.exit(f"failed: {' '.join(argv)}\n{said.read(4000).decode(errors='replace')}")
    return seconds, usage.ru_maxrss / 1024


def cached_export(subscriptions: int, seed: int) -> Path:
    folder = Path(tempfile.gettempdir()) / f"regroove-bench-{subscriptions}-{seed}"
    if not (folder / "done").exists():
        # In a process of its own, as a child's peak memory starts from its parent's.
        generate = [str(HERE / "make_export.py"), str(subscriptions), str(folder), str(seed)]
        subprocess.run([sys.executable, *generate], check=True)
        (folder / "done").touch()
    return folder


def check_answer(name: str, folder: Path, output: Path) -> None:
    check = [sys.executable, str(HERE / "check.py"), str(folder), str(output)]
    verdict = subprocess.run(check, capture_output=True, text=True, check=False)
    if verdict.returncode:
        sys.exit(f"{name} is wrong:\n{verdict.stdout}{verdict.stderr}")


def print_table(results: dict[str, list[Measure]]) -> None:
    """Each tool's median time and highest peak, and its time over the first tool's."""
    seconds = {name: statistics.median(took for took, _ in runs) for name, runs in results.items()}
    first = next(iter(results))
    print(f"{'tool':10}{'seconds':>9}{'peak MiB':>10}  time / {first}")
    for name, runs in results.items():
        peak = max(memory for _, memory in runs)
        print(f"{name:10}{seconds[name]:9.2f}{peak:10.0f}  {seconds[name] / seconds[first]:.2f}")


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    parser.add_argument("--regroove", default="target/release/regroove", help="the binary")
    parser.add_argument("--subscriptions", type=int, default=1_000_000, help="the export's size")
    parser.add_argument("--seed", type=int, default=1, help="picks one export of that size")
    parser.add_argument("--runs", type=int, default=3, help="turns for each tool")
    parser.add_argument("--tools", default="regroove,duckdb,polars", help="python is one too")
    parser.add_argument("--no-check", action="store_true", help="skip comparing the answers")
    return parser.parse_args()


def main() -> None:
    args = arguments()
    folder = cached_export(args.subscriptions, args.seed)
    results: dict[str, list[Measure]] = {name: [] for name in args.tools.split(",")}
    for turn in range(args.runs):
        for name, runs in results.items():
            with tempfile.TemporaryDirectory() as scratch:
                output = Path(scratch) / "out.ndjson"
                runs.append(measure(command(name, args.regroove, folder / "export", output)))
                if turn == 0 and not args.no_check:
                    check_answer(name, folder, output)
    print_table(results)


if __name__ == "__main__":
    main()
