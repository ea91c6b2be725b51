"""A user's folder of tables: what is read the same, and what is refused with its place."""

import pytest
from tiny_dairy import edit

from mode_engine.core.errors import InputError
from mode_engine.files.cases import load_case


def fingerprint(folder):
    return load_case(str(folder)).problem().fingerprint


def test_a_copy_of_the_bundled_folder_is_the_bundled_case_until_edited(dairy_copy):
    assert fingerprint(dairy_copy) == fingerprint("dairy")
    edit(dairy_copy / "products.csv", "yogurt,30", "yogurt,60")
    assert fingerprint(dairy_copy) != fingerprint("dairy")


def test_setting_a_column_is_editing_it(dairy_copy):
    edit(
        dairy_copy / "products.csv", "yogurt,30,0.2\ncheese,90,0.3\ncream,60", "yogurt,60,0.2\ncheese,60,0.3\ncream,60"
    )
    case = (
        load_case("dairy")
        .with_value("shelf_life_days", "30", "test")
        .with_factor("products.shelf_life_days", 2, "test")
    )
    assert case.problem().fingerprint == fingerprint(dairy_copy)


def by_line(change):
    return lambda text: "\n".join(map(change, text.splitlines())).encode()


FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "Windows line ends": lambda text: text.replace("\n", "\r\n").encode(),
    "old Mac line ends": lambda text: text.replace("\n", "\r").encode(),
    "empty rows": lambda text: ("\n" + text.replace("\n", "\n,,\n")).encode(),
    "spaces": lambda text: text.replace(",", " , ").encode(),
    "capital headers": lambda text: (text[: text.index("\n")].upper() + text[text.index("\n") :]).encode(),
    "columns reversed": by_line(lambda line: ",".join(reversed(line.split(",")))),
    "a column of notes": by_line(lambda line: line + ",note"),
    "empty columns": by_line(lambda line: f",{line},,"),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_that_change_nothing(dairy_copy, form):
    for path in dairy_copy.glob("*.csv"):
        path.write_bytes(FORMS[form](path.read_text()))
    assert fingerprint(dairy_copy) == fingerprint("dairy")


FIRST_DEMAND = "Tonekabon retailer,yogurt,month_1,pessimistic,500,0.25\n"


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("demand", ",return_rate", "", "demand.csv, row 2: '0.25' stands under no column name"),
        ("demand", ",return_rate", ",comment", "demand.csv: the column 'return_rate' is missing. Add it"),
        ("demand", ",return_rate", ",retrun_rate", "If 'retrun_rate' is meant, rename it"),
        ("demand", ",return_rate", ",demand", "two columns 'demand'"),
        ("sites", ",lat,", ",latt,", "If 'latt' is meant"),
        ("demand", ",500,0.25", ",lots,0.25", "demand.csv, row 2, column demand: 'lots' is not a number"),
        ("demand", ",500,0.25", ",nan,0.25", "'nan' is not a number"),
        ("demand", ",500,0.25", ",1e999,0.25", "'1e999' is not a number"),
        ("demand", ",500,0.25", ',"1,500",0.25', "'1,500' is not a number"),
        ("demand", ",500,0.25", ",1,500,0.25", "row 2: '0.25' stands under no column name"),
        ("demand", ",500,0.25", ",,0.25", "row 2, column demand: the number is missing"),
        ("demand", ",500,0.25", ",-5,0.25", "row 2, column demand: -5 is too small. Use at least 0"),
        ("demand", ",500,0.25", ",500,25", "row 2, column return_rate: 25 is too large. Use at most 1"),
        ("demand", ",", ";", "separated by semicolons"),
        ("demand", FIRST_DEMAND, FIRST_DEMAND * 2, "row 3: .* is also in row 2"),
        ("demand", FIRST_DEMAND, "", "no row for retailer 'Tonekabon retailer', product 'yogurt', period 'month_1'"),
        (
            "demand",
            "Tonekabon retailer",
            "Tonekabon retailr",
            "row 2, column retailer: .*Did you mean 'Tonekabon retailer'",
        ),
        ("demand", "Tonekabon retailer", "Amol plant", "'Amol plant' is not a retailer of sites.csv"),
        ("demand", "yogurt,month_2,optimistic,1500", "yogurt,month2,optimistic,1500", "row 7, column period: 'month2'"),
        ("sites", "plant,plant", "plant,factory", "row 5, column role: 'factory' is not a valid role. Choose from"),
        ("vehicles", "diesel_van", "\x1b[31mvan", "row 5, column vehicle: .* control character"),
        ("scenarios", "0.55", "0.5", "scenarios.csv, row 4, column probability: the probabilities sum to 0.95"),
        ("recipes", "yogurt,milk,1,0.3", "yogurt,milk,0.5,0.3", "row 2, column usage: .* only 0.55 t"),
        ("recipes", "yogurt,protein,0.03,0.02", "yogurt,protein,0.03,0.04", "row 3, column recovery_yield"),
        ("recipes", "yogurt,milk", "yogurt,mlik", "no supplier offers 'mlik'.*Did you mean 'milk'"),
        ("supply", "Kelardasht supplier,milk,month_1", "Kelardasht supplier,mlik,month_1", "row 2, column material"),
        ("products", "yogurt,30,0.2", "yogurt,30,0.9", "row 2, column rework_rate: .* gives 1.22 t"),
        ("prices", "yogurt,month_1,2950,364\n", "", "prices.csv: there is no row for item 'yogurt', period 'month_1'"),
        ("freight_rates", "supplier,plant,month_1,pessimistic,427\n", "", "no row for origin_role 'supplier'"),
        (
            "lanes",
            "supplier,Amol plant,trunk,138",
            "supplier,Amol plant,trunk,600",
            "row 2, column distance_km: no vehicle",
        ),
        ("lanes", "supplier,Amol plant,trunk,138", "supplier,Amol plant,rail,138", "'rail' is not a duty"),
        ("lanes", "supplier,Amol plant,trunk,138", "supplier,Nur disposal,trunk,138", "must lead to a plant site"),
        (
            "settings",
            "model,dairy",
            "model,diary",
            "row 2, column value: there is no model 'diary'. Did you mean 'dairy'",
        ),
        ("settings", "model,dairy\n", "", "no model is named"),
        ("settings", "risk_weight", "risk_wieght", "row 4, column name: .*Did you mean 'risk_weight'"),
        ("settings", "0.3", "high", "row 4, setting risk_weight: 'high' is not a number"),
        ("settings", "0.3", "0.625", "row 4, setting risk_weight: .* use less than 0.625"),
    ],
)
def test_a_fault_is_named_with_its_place(dairy_copy, table, old, new, message):
    edit(dairy_copy / f"{table}.csv", old, new)
    with pytest.raises(InputError, match=message):
        fingerprint(dairy_copy)


@pytest.mark.parametrize(
    ("lane", "message"),
    [("Distributor,Retailer", "no lane leads to 'Retailer'"), ("Retailer,Collection", "has returns, but no lane")],
)
def test_a_retailer_needs_its_lanes(tiny, lane, message):
    edit(tiny / "lanes.csv", f"{lane},road,100,2\n", "")
    with pytest.raises(InputError, match=f"sites.csv, row 6, column site: .*{message}"):
        fingerprint(tiny)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "products.csv is missing .* with the columns product, shelf_life_days, rework_rate"),
        (b"", "products.csv: the file is empty"),
        (b"product,shelf_life_days,rework_rate\n", "products.csv: the table has no rows"),
        ("product\ncrème\n".encode("cp1252"), "products.csv, line 2: this is not UTF-8"),
        ("product\n".encode("utf-16-le"), "not UTF-8"),
    ],
)
def test_an_unusable_file_is_named(dairy_copy, content, message):
    (dairy_copy / "products.csv").unlink()
    if content is not None:
        (dairy_copy / "products.csv").write_bytes(content)
    with pytest.raises(InputError, match=message):
        fingerprint(dairy_copy)


def test_a_folder_named_like_a_bundled_case_is_not_guessed_at(dairy_copy, monkeypatch):
    monkeypatch.chdir(dairy_copy.rename(dairy_copy.with_name("dairy")).parent)
    with pytest.raises(InputError, match=r"Write \./dairy"):
        load_case("dairy")
    assert load_case("./dairy").name == "dairy"
