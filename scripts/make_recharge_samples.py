#!/usr/bin/env python3
"""Rebuild the made-up ReCharge exports in samples/. Needs `pip install xlsxwriter`.

They are meant for --as-of 2026-12-21. Phone numbers come from ranges set aside for fiction.
"""

import csv
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path

import xlsxwriter

from sample_shop import AS_OF, Row, Shop, Tables

SAMPLES = Path(__file__).resolve().parent.parent / "samples"


def write_csv(path: Path, rows: list[Row]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def write_folder(name: str, tables: Tables) -> None:
    for title, rows in tables.items():
        write_csv(SAMPLES / name / f"{title}.csv", rows)


def write_workbook(path: Path, tables: Tables) -> None:
    """A sheet for each table, in which numbers and dates are real ones."""
    with xlsxwriter.Workbook(path, {"strings_to_urls": False}) as book:
        # A fixed date keeps the bytes the same from one rebuild to the next.
        book.set_properties({"created": datetime(AS_OF.year, AS_OF.month, AS_OF.day)})
        patterns = {int: "0", Decimal: "0.00", date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm:ss"}
        formats = {kind: book.add_format({"num_format": text}) for kind, text in patterns.items()}
        for title, rows in tables.items():
            sheet = book.add_worksheet(title)
            sheet.set_column(0, len(rows[0]) - 1, 22)
            sheet.freeze_panes(1, 0)
            sheet.write_row(0, 0, list(rows[0]), book.add_format({"bold": True}))
            for line, row in enumerate(rows, start=1):
                for column, value in enumerate(row.values()):
                    sheet.write(line, column, value, formats.get(type(value)))


def by_id(rows: list[Row]) -> dict[object, Row]:
    return {row["id"]: row for row in rows}


def flat_rows(tables: Tables) -> Iterator[Row]:
    """ReCharge's migration template, with the optional columns that regroove adds to it."""
    customers, addresses = by_id(tables["customers"]), by_id(tables["addresses"])
    payments = by_id(tables["payment_methods"])
    for subscription in tables["subscriptions"]:
        customer = customers[subscription["customer_id"]]
        address = addresses[subscription["address_id"]]
        payment = payments[address["payment_method_id"]]
        yield (
            flat_terms(subscription)
            | flat_people(customer, address, payment)
            | flat_payment(payment)
            | flat_extras(subscription)
        )


def flat_terms(subscription: Row) -> Row:
    return {
        "external_product_name": subscription["product_title"],
        "external_variant_name": subscription["variant_title"],
        "external_product_id": subscription["external_product_id"],
        "external_variant_id": subscription["external_variant_id"],
        "quantity": subscription["quantity"],
        "recurring_price": subscription["price"],
        "charge_interval_unit_type": subscription["order_interval_unit"],
        "charge_interval_frequency": subscription["charge_interval_frequency"],
        "shipping_interval_unit_type": subscription["order_interval_unit"],
        "shipping_interval_frequency": subscription["order_interval_frequency"],
        "is_prepaid": "yes" if is_prepaid(subscription) else "no",
        "charge_on_day_of_month": "",
        "last_charge_date": "",
        "next_charge_date": subscription["next_charge_scheduled_at"],
        "status": str(subscription["status"]).lower(),
    }


def flat_people(customer: Row, address: Row, payment: Row) -> Row:
    shipping = "first_name last_name phone address_1 address_2 city province zip country company"
    billing = "first_name last_name address_1 address_2 city"
    return {
        "shopify_customer_id": customer["external_customer_id"],
        "customer_created_at": customer["created_at"],
        "shipping_email": customer["email"],
        **{f"shipping_{part}": address[tabled(part)] for part in shipping.split()},
        **{f"billing_{part}": payment[f"billing_{tabled(part)}"] for part in billing.split()},
        "billing_postalcode": payment["billing_zip"],
        "billing_province_state": payment["billing_province"],
        "billing_country": payment["billing_country"],
        "billing_phone": customer["phone"],
    }


def tabled(part: str) -> str:
    """The template's address_1 is the tables' address1."""
    return part.replace("address_", "address")


def flat_payment(payment: Row) -> Row:
    is_card = payment["payment_type"] != "PAYPAL"
    holder = f"{payment['billing_first_name']} {payment['billing_last_name']}"
    row: Row = {}
    for processor, customer_column, method_column in [
        ("stripe", "customer_stripe_id", "stripe_payment_method_id"),
        (
            "authorize",
            "authorizedotnet_customer_profile_id",
            "authorizedotnet_customer_payment_profile_id",
        ),
        ("braintree", "braintree_customer_id", "braintree_payment_token"),
    ]:
        is_used = is_card and payment["processor_name"] == processor
        row[customer_column] = payment["processor_customer_token"] if is_used else ""
        row[method_column] = payment["processor_payment_method_token"] if is_used else ""
    return row | {
        "paypal_billing_agreement_id": "" if is_card else f"B-SAMPLE{payment['id']}",
        "card_brand": payment["brand"],
        "card_exp_date": f"{payment['exp_month']:02}/{payment['exp_year']}" if is_card else "",
        "card_last4": payment["last4"],
        "card_holder": holder if is_card else "",
    }


def flat_extras(subscription: Row) -> Row:
    copied = "created_at cancelled_at presentment_currency bundle_components legacy_components"
    is_rotating = subscription["sku"] == "ROASTERS-CHOICE"
    return {
        "subscription_id": subscription["id"],
        "merchant_order_id": f"order-{subscription['id']}",
        **{column: subscription[column] for column in copied.split()},
        "prepaid_orders_remaining": deliveries_left(subscription)
        if is_prepaid(subscription)
        else "",
        "renewal_behavior": "autorenew" if is_prepaid(subscription) else "",
        "rotation_ordinal": 2 if is_rotating else "",
        "extra_data": '{"grind": "filter"}' if is_rotating else "",
    }


def is_prepaid(subscription: Row) -> bool:
    return subscription["charge_interval_frequency"] != subscription["order_interval_frequency"]


def deliveries_left(subscription: Row) -> int:
    """How many monthly deliveries fall between AS_OF and the next charge."""
    charge = subscription["next_charge_scheduled_at"]
    if not isinstance(charge, date):
        return 0
    months = (charge.year - AS_OF.year) * 12 + charge.month - AS_OF.month
    return months - (charge.day < AS_OF.day)


def spoil(tables: Tables) -> None:
    """Gives everyday faults to live customers, one each."""
    del tables["queued_charges"]
    live = {row["customer_id"]: row for row in tables["subscriptions"] if row["status"] == "ACTIVE"}
    victims = iter(live.values())

    def row_of(table: str) -> Row:
        subscription = next(victims)
        address = by_id(tables["addresses"])[subscription["address_id"]]
        own_ids = {
            "subscriptions": subscription["id"],
            "customers": subscription["customer_id"],
            "addresses": address["id"],
            "payment_methods": address["payment_method_id"],
        }
        return by_id(tables[table])[own_ids[table]]

    boston: Row = {"city": "Boston", "province": "MA", "zip": "02110", "country": "United States"}
    boston["phone"] = "617-555-0142"
    faults: list[tuple[str, Row]] = [
        *[("addresses", boston | {"province": "Massachusets"})] * 3,
        *[("addresses", boston | {"zip": "2110"})] * 2,
        ("addresses", boston | {"country": "Untied States"}),
        ("addresses", boston | {"phone": "555-0142"}),
        ("addresses", boston | {"phone": "617-555-0142 x12"}),
        ("customers", {"email": "no.ending@example"}),
        ("subscriptions", {"next_charge_scheduled_at": AS_OF - timedelta(days=9)}),
        ("subscriptions", {"next_charge_scheduled_at": AS_OF - timedelta(days=40)}),
        ("subscriptions", {"external_variant_id": "4.4E+13"}),
        ("subscriptions", {"price": "#REF!"}),
        ("subscriptions", {"address_id": 3999}),
        ("subscriptions", {"expire_after_specific_number_of_charges": 6}),
        ("subscriptions", {"status": "ONETIME"}),
        ("payment_methods", {"processor_name": "stripe", "processor_customer_token": "pm_Sample0"}),
        ("payment_methods", {"exp_month": 8, "exp_year": 2026}),
    ]
    for table, cells in faults:
        row_of(table).update(cells)
    tables["subscriptions"].append(row_of("subscriptions"))


def main() -> None:
    clean = Shop(seed=1, customers=150).tables
    write_folder("recharge", clean)
    write_workbook(SAMPLES / "recharge.xlsx", clean)

    # The template has no column for Shopify Payments.
    flat = Shop(seed=2, customers=22, shopify_payments=False).tables
    write_folder("recharge-flat", {"subscriptions": list(flat_rows(flat))})

    messy = Shop(seed=3, customers=40).tables
    spoil(messy)
    write_folder("recharge-messy", messy)


if __name__ == "__main__":
    main()
