"""A made-up coffee shop, as the tables of a ReCharge export."""

import random
import unicodedata
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import cycle
from typing import NamedTuple

AS_OF = date(2026, 12, 21)

Row = dict[str, object]
Tables = dict[str, list[Row]]


class Town(NamedTuple):
    """In the postcode and the phone number, each # stands for a digit."""

    country: str
    currency: str
    province: str
    city: str
    postcode: str
    phone: str


class Product(NamedTuple):
    sku: str
    title: str
    variant: str
    price: str
    deliveries_per_charge: int = 1
    bundle_components: str = ""
    legacy_components: str = ""


US_TOWNS = [
    Town("United States", "USD", "California", "Los Angeles", "9002#", "(213) 555-01##"),
    Town("United States", "USD", "New York", "New York", "1001#", "212-555-01##"),
    Town("United States", "USD", "Texas", "Austin", "7875#", "51255501##"),
    Town("United States", "USD", "Massachusetts", "Boston", "0211#", "+1 617 555 01##"),
    Town("United States", "USD", "WA", "Seattle", "9810#", "206.555.01##"),
]
OTHER_TOWNS = [
    Town("Canada", "CAD", "Ontario", "Toronto", "M5V #A#", "416-555-01##"),
    Town("Canada", "CAD", "Québec", "Montréal", "H2X #B#", "(514) 555-01##"),
    Town("United Kingdom", "GBP", "England", "London", "N# #AB", "020 7946 0###"),
    Town("Australia", "AUD", "New South Wales", "Sydney", "201#", "(02) 5550 ####"),
    Town("Germany", "EUR", "", "München", "8033#", "089 99998###"),
    Town("France", "EUR", "", "Paris", "7501#", "01 99 00 ## ##"),
    # Japan sets no numbers aside for fiction.
    Town("Japan", "USD", "Tokyo", "Chiyoda", "100-000#", ""),
]
FIRST_VARIANT_ID = 44_000_000_000_001
PRODUCTS = [
    Product("HOUSE-250", "House Blend", "250 g", "14.50"),
    Product("HOUSE-1000", "House Blend", "1 kg", "44.00"),
    Product("ESPRESSO-250", "Espresso Roast", "250 g", "15.99"),
    Product("DECAF-250", "Decaf", "250 g", "16.25"),
    Product("FILTERS-100", "Paper Filters", "100, unbleached", "6.00"),
    Product("ROASTERS-CHOICE", "Roaster's Choice", "250 g", "18.99"),
    Product("CLUB-3", "Coffee Club", "3 months, prepaid", "48.00", deliveries_per_charge=3),
    Product(
        "OWN-BOX",
        "Build Your Box",
        "3 bags",
        "42.00",
        bundle_components=f"{FIRST_VARIANT_ID}:2;{FIRST_VARIANT_ID + 2}:1",
    ),
    Product(
        "STARTER-KIT",
        "Starter Kit",
        "Bag and filters",
        "19.00",
        legacy_components=f"{FIRST_VARIANT_ID};{FIRST_VARIANT_ID + 4}",
    ),
]
FIRST_NAMES = "Ada Ben Chloé Dev Emma Finn Grace Hiro Inés Jon Kai Lena Nora Omar Priya Zoë".split()
LAST_NAMES = "Example Sample Testcase Placeholder Mockford Demoson Fictional Specimen".split()
STREETS = ["Example Street", "Sample Avenue", "Placeholder Road", "Imaginary Lane", "Mock Way"]
SECOND_LINES = ["", "", "", "", "Apt 4B", "Unit 12, rear door"]
INTERVALS = [(1, "month"), (1, "month"), (2, "month"), (2, "week"), (4, "week"), (30, "day")]
# Brands with the last digits of their well-known test cards.
CARDS = [
    ("visa", "4242"),
    ("visa", "1111"),
    ("mastercard", "4444"),
    ("amex", "0005"),
    ("discover", "1117"),
]
PROCESSORS = "stripe shopify_payments stripe braintree stripe authorize stripe paypal".split()
STATUSES = ["ACTIVE"] * 4 + ["CANCELLED"] + ["ACTIVE"] * 4 + ["PAUSED", "CANCELLED"]


class Shop:
    """Towns, processors and statuses come round in turn, so that a small shop has every one."""

    def __init__(self, seed: int, customers: int, shopify_payments: bool = True) -> None:
        self.rng = random.Random(seed)
        names = "subscriptions customers addresses payment_methods queued_charges"
        self.tables: Tables = {name: [] for name in names.split()}
        self.towns = cycle(US_TOWNS + OTHER_TOWNS + US_TOWNS)
        self.statuses = cycle(STATUSES)
        self.processors = cycle(
            name for name in PROCESSORS if shopify_payments or name != "shopify_payments"
        )
        for _ in range(customers):
            self.add_household()

    def add(self, table: str, first_id: int, cells: Row) -> Row:
        row = {"id": first_id + len(self.tables[table]), **cells}
        self.tables[table].append(row)
        return row

    def digits(self, shape: str) -> str:
        return "".join(str(self.rng.randrange(1, 10)) if mark == "#" else mark for mark in shape)

    def days_ago(self, fewest: int, most: int) -> datetime:
        seconds = self.rng.randrange(fewest * 86400, most * 86400)
        return datetime.combine(AS_OF, time()) - timedelta(seconds=seconds)

    def add_household(self) -> None:
        town = next(self.towns)
        customer = self.add_customer(town)
        home = self.street_address(customer, town)
        payment = self.add_payment(customer, home)
        has_office = self.rng.random() < 0.1
        for company in ["", "Example Works, Inc."] if has_office else [""]:
            cells: Row = {"customer_id": customer["id"], "payment_method_id": payment["id"]}
            cells |= self.street_address(customer, town) if company else home
            cells |= {"company": company, "phone": customer["phone"]}
            address = self.add("addresses", 3001, cells)
            for product in self.rng.sample(PRODUCTS, self.rng.choice([1, 1, 1, 2])):
                self.add_subscription(customer, address, product, town.currency)

    def add_customer(self, town: Town) -> Row:
        number = len(self.tables["customers"]) + 1
        first, last = self.rng.choice(FIRST_NAMES), self.rng.choice(LAST_NAMES)
        mailbox = unicodedata.normalize("NFKD", f"{first}.{last}{number}".lower())
        cells: Row = {
            "external_customer_id": 7_000_000_000_000 + number,
            "email": mailbox.encode("ascii", "ignore").decode() + "@example.com",
            "first_name": first,
            "last_name": last,
            "phone": self.digits(town.phone) if self.rng.random() < 0.85 else "",
            "created_at": self.days_ago(700, 1400),
        }
        return self.add("customers", 1001, cells)

    def street_address(self, customer: Row, town: Town) -> Row:
        return {
            "first_name": customer["first_name"],
            "last_name": customer["last_name"],
            "address1": f"{self.rng.randrange(1, 400)} {self.rng.choice(STREETS)}",
            "address2": self.rng.choice(SECOND_LINES),
            "city": town.city,
            "province": town.province,
            "zip": self.digits(town.postcode),
            "country": town.country,
        }

    def add_payment(self, customer: Row, billing: Row) -> Row:
        processor, number = next(self.processors), customer["id"]
        customer_token, method_token = {
            "stripe": (f"cus_Sample{number}", f"pm_Sample{number}"),
            "shopify_payments": (str(customer["external_customer_id"]), f"5a3b1e{number:026}"),
            "authorize": (f"90000{number}", f"91000{number}"),
        }.get(processor, (f"80000{number}", f"sample{number}"))
        brand, last4 = self.rng.choice(CARDS)
        month, year = self.rng.randrange(1, 13), self.rng.randrange(2028, 2033)
        card: Row = {"brand": brand, "exp_month": month, "exp_year": year, "last4": last4}
        # In ReCharge's tables, PayPal is a kind of payment that Braintree processes.
        is_paypal = processor == "paypal"
        cells: Row = {
            "customer_id": number,
            "default": "true",
            "payment_type": "PAYPAL" if is_paypal else "CREDIT_CARD",
            "processor_name": "braintree" if is_paypal else processor,
            "processor_customer_token": customer_token,
            "processor_payment_method_token": method_token,
            **(dict.fromkeys(card, "") if is_paypal else card),
            **{f"billing_{part}": value for part, value in billing.items()},
        }
        return self.add("payment_methods", 5001, cells)

    def next_charge(self) -> date:
        """Not on the day of the month of AS_OF, when a prepaid delivery would be due today."""
        days = [AS_OF + timedelta(days=ahead) for ahead in range(1, 91)]
        return self.rng.choice([day for day in days if day.day != AS_OF.day])

    def add_subscription(
        self, customer: Row, address: Row, product: Product, currency: str
    ) -> None:
        status, place = next(self.statuses), PRODUCTS.index(product)
        is_prepaid = product.deliveries_per_charge > 1
        every, unit = (1, "month") if is_prepaid else self.rng.choice(INTERVALS)
        updated = self.days_ago(1, 120)
        cells: Row = {
            "customer_id": customer["id"],
            "address_id": address["id"],
            "status": status,
            "product_title": product.title,
            "variant_title": product.variant,
            "sku": product.sku,
            "external_product_id": 8_000_000_000_001 + place,
            "external_variant_id": FIRST_VARIANT_ID + place,
            "price": Decimal(product.price),
            "presentment_currency": currency,
            "quantity": self.rng.choice([1, 1, 1, 2, 3]),
            "order_interval_unit": unit,
            "order_interval_frequency": every,
            "charge_interval_frequency": every * product.deliveries_per_charge,
            "next_charge_scheduled_at": self.next_charge() if status == "ACTIVE" else "",
            "expire_after_specific_number_of_charges": "",
            "created_at": self.days_ago(120, 700),
            "cancelled_at": updated if status == "CANCELLED" else "",
            "updated_at": updated,
            "bundle_components": product.bundle_components,
            "legacy_components": product.legacy_components,
        }
        subscription = self.add("subscriptions", 20001, cells)
        if status == "ACTIVE":
            self.add_queued_charge(customer, subscription)

    def add_queued_charge(self, customer: Row, subscription: Row) -> None:
        charges = self.tables["queued_charges"]
        charges.append(
            {
                "recharge customer id": customer["id"],
                "recharge charge id": 40001 + len(charges),
                "charge date": subscription["next_charge_scheduled_at"],
                "product title": subscription["product_title"],
                "variant title": subscription["variant_title"],
                "quantity": subscription["quantity"],
                "subscription id": subscription["id"],
                "item price": subscription["price"],
                "item sku": subscription["sku"],
                "email": customer["email"],
                "shopify variant id": subscription["external_variant_id"],
                "recharge purchase id": subscription["address_id"],
            }
        )
