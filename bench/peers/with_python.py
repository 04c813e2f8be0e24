"""The conversion as a one-off script: csv, json and phonenumbers. Checks phones only."""

import csv
import json
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import phonenumbers

export, output, merchant, offer = sys.argv[1:5]
data = Path(__file__).resolve().parents[2] / "data"
Row = dict[str, str]


def rows(path: str | Path, delimiter: str = ",") -> Iterator[Row]:
    with Path(path).open(newline="", encoding="utf-8") as file:
        yield from csv.DictReader(file, delimiter=delimiter)


def by_customer(table: str) -> dict[str, list[Row]]:
    grouped = defaultdict(list)
    for row in rows(f"{export}/{table}.csv"):
        grouped[row["customer_id"]].append(row)
    return grouped


def e164(typed: str | None, country: str) -> str | None:
    number = phonenumbers.parse(typed, country) if typed else None
    if number is None or not phonenumbers.is_valid_number(number):
        return None
    text: str = phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)
    return text


COUNTRIES = {r["name"]: r["code"] for r in rows(data / "countries.tsv", "\t")}
REGIONS = {
    (r["country"], r[spelling]): r["code"]
    for r in rows(data / "regions.tsv", "\t")
    for spelling in ("name", "code")
}
BRANDS = {"visa": 1, "mastercard": 2, "amex": 3, "discover": 4}
METHOD_KEY = {"stripe": "stripe_payment_method_id", "braintree": "payment_method_token"}


def address(user: str, kind: str, row: Row, prefix: str) -> dict[str, object]:
    country = COUNTRIES[row[prefix + "country"]]
    return {
        "customer": user, "address_type": kind, "first_name": row[prefix + "first_name"],
        "last_name": row[prefix + "last_name"], "company_name": row.get("company") or None,
        "address": row[prefix + "address1"], "address2": row[prefix + "address2"] or None,
        "city": row[prefix + "city"], "zip_postal_code": row[prefix + "zip"],
        "state_province_code": REGIONS.get((country, row[prefix + "province"])),
        "country_code": country, "phone": e164(row.get("phone"), country), "live": True,
        "origin": {"id": prefix + row["id"]},
    }  # fmt: skip


addresses, payments, subscriptions = map(
    by_customer, ("addresses", "payment_methods", "subscriptions")
)
with Path(output).open("w", encoding="utf-8") as out:
    for c in rows(f"{export}/customers.csv"):
        key, user = c["id"], c["external_customer_id"]
        pays_with = {a["id"]: a["payment_method_id"] for a in addresses[key]}
        record = {
            "customer": {
                "merchant": merchant, "merchant_user_id": user, "email": c["email"],
                "first_name": c["first_name"], "last_name": c["last_name"], "live": True,
                "phone_number": e164(c["phone"], COUNTRIES[addresses[key][0]["country"]]),
                "created": c["created_at"], "origin": {"id": key},
            },
            "addresses": [address(user, "shipping_address", a, "") for a in addresses[key]]
            + [address(user, "billing_address", p, "billing_") for p in payments[key]],
            "payments": [{
                "customer": user, "live": True, "token_id": p["processor_customer_token"],
                "payment_method": "credit card", "cc_number": p["last4"],
                "cc_type": BRANDS[p["brand"]],
                "cc_exp_date": f"{int(p['exp_month']):02}/{p['exp_year']}",
                "origin": {
                    "id": p["id"], "billing_address": "billing_" + p["id"],
                    "payment_processor": {"type": p["processor_name"], "data": {
                        "token": p["processor_customer_token"],
                        METHOD_KEY[p["processor_name"]]: p["processor_payment_method_token"]}}},
            } for p in payments[key]],
            "subscriptions": [{
                "customer": user, "product": s["external_variant_id"], "offer": offer,
                "merchant_order_id": f"{user}_{s['id']}", "live": s["status"] == "ACTIVE",
                "every": int(s["order_interval_frequency"]),
                "every_period": s["order_interval_unit"], "quantity": int(s["quantity"]),
                "price": s["price"], "currency_code": s["presentment_currency"],
                "start_date": s["created_at"][:10],
                "next_order_date": s["next_charge_scheduled_at"][:10] or None,
                "cancelled": s["cancelled_at"].replace(" ", "T") or None,
                "origin": {"id": s["id"], "payment": pays_with[s["address_id"]],
                           "shipping_address": s["address_id"]},
            } for s in subscriptions[key]],
        }  # fmt: skip
        out.write(json.dumps(record, ensure_ascii=False, separators=(",", ":")) + "\n")
