#!/usr/bin/env python3
"""Write an invented four-table ReCharge export and the right answer for it.

usage: make_export.py SUBSCRIPTIONS DIR [SEED]

DIR/export/ gets the tables, each in shuffled order. DIR/truth.jsonl gets one line per
subscription, in the shape of `check.flatten`. Every row is valid on 2026-12-21.
"""

import csv
import json
import random
import sys
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple, TextIO

AS_OF = datetime(2026, 12, 21)
MERCHANT = "0123456789abcdef0123456789abcdef"
OFFER = "fedcba9876543210fedcba9876543210"


class Place(NamedTuple):
    weight: int
    country_code: str
    country: str
    state: str
    state_code: str | None
    city: str
    postcode_shape: str
    phone_prefix: str


FIRST = (
    "Ada Ben Chloé Dev Emma Finn Grace Hiro Inés Jon Kai Lena Mo Nora Omar Priya Søren Zoë"
).split()
LAST = (
    "Abbott Brown Chen Dubois García Haddad Ito Jones Kim Müller Novak O'Neil Patel Smith".split()
)
STREETS = ["Main St", "Oak Avenue", "High Street", "Rue de l'Église", "Elm Rd", "Harbour Way"]
EXTRAS = ["", "", "", "", "Apt 4B", "Unit 12, rear door", 'c/o "The Mill"']
PLACES = [
    Place(20, "US", "United States", "California", "CA", "Los Angeles", "900##", "213"),
    Place(16, "US", "United States", "New York", "NY", "New York", "100##", "212"),
    Place(14, "US", "United States", "Texas", "TX", "Austin", "787##", "512"),
    Place(10, "US", "United States", "Massachusetts", "MA", "Boston", "021##", "617"),
    Place(10, "US", "United States", "Washington", "WA", "Seattle", "981##", "206"),
    Place(8, "US", "United States", "FL", "FL", "Miami", "331##", "305"),
    Place(5, "CA", "Canada", "Ontario", "ON", "Toronto", "M5V #A#", "416"),
    Place(3, "CA", "Canada", "Quebec", "QC", "Montréal", "H2X #B#", "514"),
    Place(6, "GB", "United Kingdom", "England", None, "London", "N# #AB", "7400"),
    Place(4, "AU", "Australia", "Western Australia", "WA", "Perth", "60##", "412"),
    Place(4, "DE", "Germany", "", None, "München", "803##", "171"),
]
WEIGHTS = [place.weight for place in PLACES]
BRANDS = [("visa", 1), ("visa", 1), ("mastercard", 2), ("amex", 3), ("discover", 4)]
INTERVALS = [(30, "day"), (45, "day"), (2, "week"), (4, "week"), (1, "month"), (3, "month")]
HEADERS = {
    "customers": "id,external_customer_id,email,first_name,last_name,phone,created_at,updated_at",
    "addresses": "id,customer_id,payment_method_id,first_name,last_name,company,address1,"
    "address2,city,province,zip,country,phone",
    "payment_methods": "id,customer_id,default,payment_type,processor_name,"
    "processor_customer_token,processor_payment_method_token,brand,exp_month,exp_year,last4,"
    "billing_first_name,billing_last_name,billing_address1,billing_address2,billing_city,"
    "billing_province,billing_zip,billing_country",
    "subscriptions": "id,customer_id,address_id,status,product_title,external_product_id,"
    "external_variant_id,sku,price,quantity,order_interval_unit,order_interval_frequency,"
    "charge_interval_frequency,next_charge_scheduled_at,presentment_currency,created_at,"
    "cancelled_at,updated_at",
}
CURRENCY = {"US": "USD", "CA": "CAD", "GB": "GBP", "AU": "AUD", "DE": "EUR"}

Answer = list[object]


class Table:
    """Rows kept as CSV lines, which take far less memory than lists."""

    def __init__(self) -> None:
        self.lines: list[bytes] = []
        self.append = csv.writer(self, lineterminator="\n").writerow

    def write(self, line: str) -> None:
        self.lines.append(line.encode())

    def __len__(self) -> int:
        return len(self.lines)


def phone(rng: random.Random, country: str, prefix: str) -> tuple[str, str | None]:
    """A number as a shopper types it, and its E.164 form."""
    if rng.random() < 0.25:
        return "", None
    if country in ("US", "CA"):
        mid, end = rng.randrange(220, 900), f"{rng.randrange(10000):04}"
        style = rng.choice(["({}) {}-{}", "{}-{}-{}", "{}{}{}", "+1{}{}{}", "1 {} {} {}"])
        return style.format(prefix, mid, end), f"+1{prefix}{mid}{end}"
    dial, length = {"GB": ("44", 6), "AU": ("61", 6), "DE": ("49", 7)}[country]
    rest = f"{rng.randrange(2 * 10 ** (length - 1), 10**length)}"
    typed = rng.choice([f"0{prefix} {rest}", f"+{dial} {prefix} {rest}"])
    return typed, f"+{dial}{prefix}{rest}"


class Street(NamedTuple):
    line1: str
    line2: str
    postcode: str


@dataclass
class Customer:
    number: int
    first: str
    last: str
    email: str
    place: Place
    typed_phone: str
    e164: str | None
    created: datetime

    @property
    def id(self) -> int:
        return 90_000_000 + self.number

    @property
    def payment_id(self) -> int:
        return 70_000_000 + self.number

    @property
    def user_id(self) -> str:
        return str(5_400_000_000_000 + self.number * 7919)

    def answer(self) -> Answer:
        who = [self.email, self.first, self.last, self.e164]
        return [MERCHANT, self.user_id, *who, str(self.created)]

    def address_cells(self, street: Street) -> list[str]:
        city, state, country = self.place.city, self.place.state, self.place.country
        return [street.line1, street.line2, city, state, street.postcode, country]

    def address_answer(self, street: Street, company: str = "", phone: str | None = None) -> Answer:
        lines = [self.first, self.last, company or None, street.line1, street.line2 or None]
        place = self.place
        return [*lines, place.city, place.state_code, street.postcode, place.country_code, phone]


class Export:
    """Each `add_` method writes a row, and returns what a migration file must say of it."""

    def __init__(self, count: int, seed: int) -> None:
        self.count = count
        self.rng = random.Random(seed)
        self.tables = {name: Table() for name in HEADERS}

    def lacking(self) -> int:
        return self.count - len(self.tables["subscriptions"])

    def moment(self, oldest: int, newest: int) -> datetime:
        return AS_OF - timedelta(seconds=self.rng.randrange(newest * 86400, oldest * 86400))

    def street(self, place: Place) -> Street:
        rng, shape = self.rng, place.postcode_shape
        postcode = "".join(str(rng.randrange(1, 10)) if mark == "#" else mark for mark in shape)
        line1 = f"{rng.randrange(1, 9999)} {rng.choice(STREETS)}"
        return Street(line1, rng.choice(EXTRAS), postcode)

    def add_customer(self) -> Customer:
        rng, number = self.rng, len(self.tables["customers"])
        first, last = rng.choice(FIRST), rng.choice(LAST)
        email = f"shopper{number}@example.{rng.choice(['com', 'org', 'net'])}"
        [place] = rng.choices(PLACES, WEIGHTS)
        typed, e164 = phone(rng, place.country_code, place.phone_prefix)
        created = self.moment(2000, 900)
        customer = Customer(number, first, last, email, place, typed, e164, created)
        self.tables["customers"].append(
            [customer.id, customer.user_id, email, first, last, typed, created, self.moment(90, 1)]
        )
        return customer

    def add_payment(self, customer: Customer, street: Street) -> Answer:
        rng = self.rng
        brand, cc_type = rng.choice(BRANDS)
        month, year = rng.randrange(1, 13), rng.randrange(2027, 2033)
        last4 = f"{rng.randrange(10000):04}"
        if rng.random() < 0.85:
            processor, key = "stripe", "stripe_payment_method_id"
            token, method = f"cus_{rng.getrandbits(56):014x}", f"pm_{rng.getrandbits(96):024x}"
        else:
            processor, key = "braintree", "payment_method_token"
            token, method = str(rng.randrange(10**8, 10**9)), f"t{rng.getrandbits(28):07x}"
        ids = [customer.payment_id, customer.id]
        card = ["true", "CREDIT_CARD", processor, token, method, brand, month, year, last4]
        billing = [customer.first, customer.last, *customer.address_cells(street)]
        self.tables["payment_methods"].append([*ids, *card, *billing])
        data = sorted({"token": token, key: method}.items())
        return [token, "credit card", cc_type, f"{month:02}/{year}", last4, processor, data]

    def add_address(self, customer: Customer, street: Street, address_id: int) -> Answer:
        company = "Acme, Inc." if self.rng.random() < 0.05 else ""
        ids = [address_id, customer.id, customer.payment_id]
        lines = [customer.first, customer.last, company, *customer.address_cells(street)]
        self.tables["addresses"].append([*ids, *lines, customer.typed_phone])
        return customer.address_answer(street, company, customer.e164)

    def add_subscription(self, customer: Customer, address_id: int, product: int) -> Answer:
        rng, own_id = self.rng, 600_000_000 + len(self.tables["subscriptions"])
        variant = str(44_000_000_000_000 + product * 32768)
        every, unit = rng.choice(INTERVALS)
        quantity, price = rng.randrange(1, 4), f"{rng.randrange(500, 9000) / 100:.2f}"
        started, live = self.moment(900, 200), rng.random() < 0.65
        due = AS_OF + timedelta(days=rng.randrange(1, 90)) if live else None
        ended = None if live else self.moment(200, 1)
        currency = CURRENCY[customer.place.country_code]

        ids = [own_id, customer.id, address_id, "ACTIVE" if live else "CANCELLED"]
        title = f"House blend no. {product}, whole bean"
        item = [title, 6_800_000_000_000 + product, variant, f"SKU-{product:04}", price, quantity]
        schedule = [unit, every, every, due, currency, started, ended, self.moment(90, 1)]
        self.tables["subscriptions"].append([*ids, *item, *schedule])

        dates = [str(started.date()), due and str(due.date()), ended and ended.isoformat()]
        terms = [live, every, unit, quantity, price, currency]
        return [str(own_id), variant, OFFER, f"{customer.user_id}_{own_id}", *terms, *dates]

    def add_household(self, truth: TextIO) -> None:
        """A customer with a card, one or two addresses and a few subscriptions at each."""
        customer = self.add_customer()
        home = self.street(customer.place)
        payment, billing = self.add_payment(customer, home), customer.address_answer(home)
        for nth in range(self.rng.choices([1, 2], [9, 1])[0]):
            if not self.lacking():
                break
            address_id = 300_000_000 + len(self.tables["addresses"])
            street = self.street(customer.place) if nth else home
            shipping = self.add_address(customer, street, address_id)
            wanted = min(self.rng.choices([1, 2, 3], [6, 3, 1])[0], self.lacking())
            for product in self.rng.sample(range(400), wanted):
                subscription = self.add_subscription(customer, address_id, product)
                answer = [customer.answer(), subscription, shipping, payment, billing]
                truth.write(json.dumps(answer) + "\n")


def main(count: int, folder: Path, seed: int) -> None:
    export = Export(count, seed)
    (folder / "export").mkdir(parents=True, exist_ok=True)
    with (folder / "truth.jsonl").open("w", encoding="utf-8") as truth:
        while export.lacking():
            export.add_household(truth)
    for title, table in export.tables.items():
        export.rng.shuffle(table.lines)
        with (folder / "export" / f"{title}.csv").open("wb") as out:
            out.write(HEADERS[title].encode() + b"\n")
            out.writelines(table.lines)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(int(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]) if len(sys.argv) > 3 else 1)
