"""A dairy with one site of each role, small enough to work out by hand.

Each of two periods sells 100 t. 10 t come back and become 2 t of rework, 3 t of milk and 5 t of waste, so the
plant makes 98 t from 117.6 t of milk. The lanes carry 447.6 t in all, and the sites handle 542.6 t.

A period earns 100,000 + 150 and pays 11,760 for milk, 200 for returns and 2,713 for handling. By diesel it pays
447.6 * 11 for freight and emits 447.6 * 2; by electric truck, 447.6 * 21 and 447.6 * 1. The six open sites cost
6,600 and emit 60.
"""

import csv

from mode_scenarios.dairy.network import LEGS
from mode_scenarios.dairy.schema import ROLES, TABLES

ALL_DIESEL = (154506.8, 1850.4)
ALL_ELECTRIC = (145554.8, 955.2)
# Must reach the screen and the files as typed.
PLANT = "[b]Plant[/b], :smile: شیر"


def write_tiny_dairy(folder):
    site = {role: PLANT if role == "plant" else role.title() for role in ROLES}
    periods = ["june", "july"]
    rows = {
        "sites": [[site[role], role, 36, 52, 1000, 100, 10, 30, 3] for role in ROLES],
        "scenarios": [["only", 1]],
        "products": [["cheese", 60, 0.2]],
        "demand": [["Retailer", "cheese", period, "only", 100, 0.1] for period in periods],
        "site_periods": [[name, period, "only", 1000, 5] for name in site.values() for period in periods],
        "lanes": [[site[origin], site[to], "road", 100, 2] for origin, to in LEGS],
        "freight_rates": [[*leg, period, "only", 10] for leg in LEGS for period in periods],
        "vehicles": [["diesel", "road", 1000, 1, 1, 0, 500, 1], ["electric", "road", 1000, 2, 0.5, 0, 500, 1]],
        "recipes": [["cheese", "milk", 1.2, 0.3]],
        "prices": [
            [*row[:1], period, *row[1:]] for row in (["cheese", 1000, 20], ["milk", 50, 0]) for period in periods
        ],
        "supply": [["Supplier", "milk", period, 100] for period in periods],
    }
    folder.mkdir()
    (folder / "settings.csv").write_text("name,value\nmodel,dairy\n")
    for table in TABLES:
        with (folder / f"{table.name}.csv").open("w", newline="", encoding="utf-8") as file:
            header = [*table.index_names, *(field.name for field in table.fields)]
            csv.writer(file, lineterminator="\n").writerows([header, *rows[table.name]])
    return folder


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")
