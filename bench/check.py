#!/usr/bin/env python3
"""Compare a migration file with the right answer that make_export.py wrote.

usage: check.py DIR FILE.ndjson

Key order, line order and generated origin IDs are free; everything a subscription resolves to
is compared. Exits 1 on any difference.
"""

import json
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

Rows = Callable[[], Iterator[str]]

CUSTOMER = "merchant merchant_user_id email first_name last_name phone_number created".split()
SUBSCRIPTION = (
    "product offer merchant_order_id live every every_period quantity price currency_code "
    "start_date next_order_date cancelled"
).split()
ADDRESS = (
    "first_name last_name company_name address address2 city state_province_code "
    "zip_postal_code country_code phone"
).split()
PAYMENT = "token_id payment_method cc_type cc_exp_date cc_number".split()


def flatten(record: dict[str, Any]) -> Iterator[list[Any]]:
    """One row per subscription: customer, subscription, shipping, payment, billing."""
    user = record["customer"]["merchant_user_id"]
    parts = record["addresses"] + record["payments"] + record["subscriptions"]
    if any(part["customer"] != user for part in parts):
        raise ValueError(f"customer {user}: a part names another customer")
    addresses = {(a["address_type"], a["origin"]["id"]): a for a in record["addresses"]}
    payments = {p["origin"]["id"]: p for p in record["payments"]}
    for subscription in record["subscriptions"]:
        origin = subscription["origin"]
        payment = payments[origin["payment"]]
        processor = payment["origin"]["payment_processor"]
        shipping = addresses["shipping_address", origin["shipping_address"]]
        billing = addresses["billing_address", payment["origin"]["billing_address"]]
        data = sorted((k, v) for k, v in processor["data"].items() if v is not None)
        yield [
            [record["customer"].get(key) for key in CUSTOMER],
            [origin["id"]] + [subscription.get(key) for key in SUBSCRIPTION],
            [shipping.get(key) for key in ADDRESS],
            [payment.get(key) for key in PAYMENT] + [processor["type"], data],
            [billing.get(key) for key in ADDRESS],
        ]


def written_rows(output: Path) -> Iterator[str]:
    users = set()
    with output.open(encoding="utf-8") as written:
        for line in written:
            record = json.loads(line)
            user = record["customer"]["merchant_user_id"]
            if user in users:
                sys.exit(f"customer {user} is on two lines")
            users.add(user)
            yield from map(json.dumps, flatten(record))


def true_rows(folder: Path) -> Iterator[str]:
    with (folder / "truth.jsonl").open(encoding="utf-8") as truth:
        yield from (line.rstrip("\n") for line in truth)


def compare(truth: Rows, written: Rows) -> None:
    """Each is read twice if they differ, as only hashes are kept."""
    balance = Counter(map(hash, truth()))
    balance.subtract(map(hash, written()))
    wrong = sum(map(abs, balance.values()))
    if wrong:
        for label, rows in (("missing", truth()), ("unexpected", written())):
            for row in islice((row for row in rows if balance[hash(row)]), 2):
                print(f"{label}: {row}")
    print(f"{wrong} differences")
    sys.exit(1 if wrong else 0)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    compare(lambda: true_rows(Path(sys.argv[1])), lambda: written_rows(Path(sys.argv[2])))
