#!/usr/bin/env python3
"""Write an invented ReCharge order history and the right Bento orders for it.

usage: make_orders.py ORDERS DIR [SEED]

DIR/export/ gets the warehouse tables of orders and their lines, each in shuffled order.
DIR/truth.jsonl gets the orders that regroove must write on 2026-12-21, one a line, with
--subscription-type box --subscription-phase monthly. check_orders.py compares the two.
"""

import json
import random
import sys
from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

AS_OF = date(2026, 12, 21)
SYNCED = "2026-12-20 23:10:04.118"
ORDER_HEADER = (
    "id,customer_id,address_id,charge_id,_fivetran_deleted,email,transaction_id,charge_status,"
    "is_prepaid,status,total_price,type,external_order_id_ecommerce,"
    "external_order_number_ecommerce,created_at,updated_at,processed_at,scheduled_at,"
    "shipped_date,_fivetran_synced"
)
LINE_HEADER = (
    "order_id,index,variant_title,title,quantity,grams,total_price,sku,"
    "external_product_id_ecommerce,external_variant_id_ecommerce,_fivetran_synced,unit_price,"
    "tax_due,taxable,taxable_amount,unit_price_includes_tax,purchase_item_id,purchase_item_type"
)


class Outcome(NamedTuple):
    weight: int
    status: str
    charge_status: str
    billing: str | None
    reason: str | None = None


OUTCOMES = [
    Outcome(88, "SUCCESS", "SUCCESS", "SUCCEEDED"),
    Outcome(2, "SUCCESS", "REFUNDED", "REFUNDED"),
    Outcome(2, "SUCCESS", "PARTIALLY_REFUNDED", "PARTIALLY REFUNDED"),
    Outcome(4, "ERROR", "ERROR", "FAILED", "Payment failed"),
    Outcome(2, "CANCELLED", "SKIPPED", "NOT BILLED", "Skipped"),
    Outcome(1, "CANCELLED", "QUEUED", "NOT BILLED", "Cancelled"),
    Outcome(1, "QUEUED", "QUEUED", None),
]
WEIGHTS = [outcome.weight for outcome in OUTCOMES]


class Line(NamedTuple):
    purchase: int
    is_subscription: bool
    product: int
    quantity: int
    cents: int


@dataclass
class Order:
    id: int
    customer: int
    outcome: Outcome
    is_checkout: bool
    is_deleted: bool
    scheduled: date
    processed: date | None
    shipped: date | None
    cents: int
    lines: list[Line]

    def day(self) -> date:
        return self.processed or self.scheduled


def money(cents: int) -> str:
    return f"{cents // 100}.{cents % 100:02}"


def invent_order(rng: random.Random, number: int, customer: int, contracts: list[int]) -> Order:
    outcome = rng.choices(OUTCOMES, WEIGHTS)[0]
    scheduled = AS_OF - timedelta(days=rng.randrange(-3, 700))
    is_paid = outcome.billing is not None and outcome.reason is None
    processed = scheduled + timedelta(days=rng.randrange(2)) if is_paid else None
    shipped = processed + timedelta(days=2) if processed and rng.random() < 0.8 else None
    count = rng.choices([1, 2, 3], [87, 11, 2])[0]
    purchases = [(rng.choice(contracts), rng.random() < 0.96) for _ in range(count)]
    lines = [
        Line(
            contract if is_subscription else 900_000_000 + number,
            is_subscription,
            44_000_000_000_000 + contract % 400 + (0 if is_subscription else 400),
            rng.randrange(1, 4),
            rng.randrange(500, 9000) if rng.random() < 0.97 else 0,
        )
        for contract, is_subscription in purchases
    ]
    cents = sum(line.cents for line in lines) + rng.choice([0, 499, 701])
    is_checkout, is_deleted = rng.random() < 0.1, rng.random() < 0.003
    return Order(
        number, customer, outcome, is_checkout, is_deleted, scheduled, processed, shipped, cents,
        lines,
    )  # fmt: skip


def order_row(order: Order) -> str:
    made = f"{order.scheduled} 09:14:07"
    cells = [
        order.id,
        order.customer,
        order.customer + 100_000_000,
        order.id + 600_000_000,
        "TRUE" if order.is_deleted else "FALSE",
        f"buyer{order.customer}@example.com",
        f"ch_{order.id:014}",
        order.outcome.charge_status,
        "FALSE",
        order.outcome.status,
        money(order.cents),
        "CHECKOUT" if order.is_checkout else "RECURRING",
        order.id + 5_000_000_000_000,
        order.id + 1000,
        made,
        made,
        f"{order.processed} 09:15:30" if order.processed else "",
        f"{order.scheduled} 05:00:00",
        f"{order.shipped} 16:40:00" if order.shipped else "",
        SYNCED,
    ]
    return ",".join(map(str, cells)) + "\n"


def line_row(order: Order, index: int, line: Line) -> str:
    kind = "SUBSCRIPTION" if line.is_subscription else "ONETIME"
    total, each = money(line.cents), money(line.cents // line.quantity)
    return (
        f"{order.id},{index},340 g,Blend {line.product % 1000},{line.quantity},340,{total},"
        f"BLEND-{line.product % 1000},{line.product // 5},{line.product},{SYNCED},{each},0.00,"
        f"TRUE,{total},FALSE,{line.purchase},{kind}\n"
    )


def shares(cents: int, weights: list[int]) -> list[int]:
    """By largest remainder; of equal remainders, the earlier part gets the cent."""
    if len(weights) == 1:
        return [cents]
    weights = weights if any(weights) else [1] * len(weights)
    exact = [Fraction(cents * weight, sum(weights)) for weight in weights]
    lucky = sorted(range(len(exact)), key=lambda n: -(exact[n] % 1))[: cents - sum(map(int, exact))]
    return [int(share) + (n in lucky) for n, share in enumerate(exact)]


def parts(order: Order) -> list[dict[str, Any]]:
    """The order as Bento gets it, without box numbers. Empty for one that is skipped."""
    contracts = sorted({line.purchase for line in order.lines if line.is_subscription})
    if order.is_deleted or not order.outcome.billing or order.day() > AS_OF or not contracts:
        return []
    groups = [[line for line in order.lines if line.purchase == one] for one in contracts]
    groups[0] += [line for line in order.lines if not line.is_subscription]
    prices = shares(order.cents, [sum(line.cents for line in group) for group in groups])
    is_delegated = order.is_checkout and order.outcome.billing == "SUCCEEDED"
    state = (
        {"state": "cancelled", "cancellationReason": order.outcome.reason}
        if order.outcome.reason
        else {"state": "committed", "whenCommitted": str(order.processed)}
    )
    return [
        {
            "delegateId": f"{order.id}~{contract}" if len(contracts) > 1 else str(order.id),
            "customerId": str(order.customer),
            "productChoices": choices(group),
            "contractId": str(contract),
            "deliveryDate": str(order.shipped or order.scheduled),
            "price": money(price),
            "subscriptionTypeId": "box",
            "subscriptionPhaseId": "monthly",
            "billingStatus": "DELEGATED" if is_delegated else order.outcome.billing,
            **state,
        }
        for contract, group, price in zip(contracts, groups, prices, strict=True)
    ]


def choices(lines: list[Line]) -> list[dict[str, Any]]:
    quantities: Counter[int] = Counter()
    for line in lines:
        quantities[line.product] += line.quantity
    return [{"productId": str(product), "quantity": n} for product, n in quantities.items()]


def answers(history: list[Order]) -> list[dict[str, Any]]:
    in_turn = sorted(history, key=lambda order: (order.day(), order.id))
    numbered, committed = [part for order in in_turn for part in parts(order)], 0
    for part in numbered:
        part["boxNumber"] = part["subscriptionTypeBoxNumber"] = committed + 1
        committed += part["state"] == "committed"
    return numbered


def main(count: int, folder: Path, seed: int) -> None:
    rng = random.Random(seed)
    numbers = rng.sample(range(1, 2 * count + 1), count)
    orders: list[str] = []
    lines: list[str] = []
    (folder / "export").mkdir(parents=True, exist_ok=True)
    with (folder / "truth.jsonl").open("w", encoding="utf-8") as truth:
        while numbers:
            customer = 100_000_000 + len(numbers)
            contracts = [4 * len(numbers) + n for n in range(rng.choices([1, 2, 3], [6, 3, 1])[0])]
            size = min(rng.randrange(1, 14), len(numbers))
            history = [invent_order(rng, numbers.pop(), customer, contracts) for _ in range(size)]
            for order in history:
                orders.append(order_row(order))
                lines += (line_row(order, *numbered) for numbered in enumerate(order.lines))
            truth.writelines(json.dumps(part, sort_keys=True) + "\n" for part in answers(history))
    tables = [("order", ORDER_HEADER, orders), ("order_line_item", LINE_HEADER, lines)]
    for title, header, rows in tables:
        rng.shuffle(rows)
        with (folder / "export" / f"{title}.csv").open("w", encoding="utf-8", newline="") as out:
            out.write(header + "\n")
            out.writelines(rows)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(int(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]) if len(sys.argv) > 3 else 1)
