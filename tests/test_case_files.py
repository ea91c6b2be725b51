"""A user's folder of tables: what is refused, with its place. test_table_forms.py has what is read the same."""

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


FIRST_DEMAND = "Tonekabon retailer,yogurt,month_1,pessimistic,500,0.25\n"


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("demand", ",return_rate", "", "demand.csv, row 1: the column 'return_rate' is missing"),
        ("demand", ",return_rate", ",comment", "demand.csv, row 1: the column 'return_rate' is missing. Add it"),
        ("demand", ",return_rate", ",retrun_rate", "If 'retrun_rate' is meant, rename it"),
        ("demand", ",return_rate", ",demand", "two columns 'demand'"),
        ("sites", ",lat,", ",latt,", "If 'latt' is meant"),
        ("demand", ",500,0.25", ",lots,0.25", "demand.csv, row 2, column demand: 'lots' is not a number"),
        ("demand", ",500,0.25", ",nan,0.25", "'nan' is not a number"),
        ("demand", ",500,0.25", ",1e999,0.25", "'1e999' is not a number"),
        ("supply", ",858", ',"1,858"', "row 2, column price: '1,858' can mean 1858 or 1.858"),
        ("demand", ",500,0.25", ',"1,5",0.25', "row 2, column demand: '1,5' does not fit the decimal point"),
        ("demand", ",500,0.25", ',"1,50,0",0.25', "'1,50,0' is not a number"),
        ("demand", ",500,0.25", ",500 t,0.25", "'500 t' is not a number"),
        ("demand", ",500,0.25", ",10²,0.25", "'10²' is not a number"),
        ("demand", ",demand,", ",demand (kg),", "If 'demand .kg.' is meant, rename it, and give its values in t"),
        ("demand", ",scenario,", ",scenaro,", "If 'scenaro' is meant"),
        ("demand", ",scenario,", ",future,", "the column 'scenario' is missing. If 'future' is meant"),
        ("sites", "site,role", "name,role", "the column 'site' is missing"),
        ("settings", "period_days,30", "period_days,30\nPeriod days,31", "row 4: .* is also in row 3"),
        ("demand", ",500,0.25", ",1,500,0.25", "row 2: '0.25' stands under no column name"),
        ("demand", ",500,0.25", ",,0.25", "row 2, column demand: the number is missing"),
        ("demand", ",500,0.25", ",-5,0.25", "row 2, column demand: -5 is too small. Use at least 0"),
        ("demand", ",500,0.25", ",500,25", "row 2, column return_rate: 25 is too large. Use at most 1"),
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
        (b"PK\x03\x04\x14\x00\x06\x00\x08", "products.csv: "),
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


def test_check_lists_all_faults_in_one_go(dairy_copy, cli):
    edit(dairy_copy / "demand.csv", FIRST_DEMAND, "Tonekabon retailr,yogurt,month_1,pessimistic,500,lots\n")
    edit(
        dairy_copy / "demand.csv",
        "Tonekabon retailer,yogurt,month_2,optimistic",
        "Tonekabon retailer,yogurt,mnth_2,optimistic",
    )
    edit(dairy_copy / "scenarios.csv", "pessimistic,0.2\n", "pessimistic,0.2\npessimistic,0.2\n")
    edit(dairy_copy / "site_periods.csv", "Kelardasht supplier,month_1,most_likely,15200,0\n", "")
    edit(dairy_copy / "lanes.csv", "supplier,Amol plant,trunk,138", "supplier,Amol plant,trnuk,138")
    edit(dairy_copy / "prices.csv", "sale_price", "sale_prise")
    edit(dairy_copy / "settings.csv", "risk_weight", "risk_wieght")
    (dairy_copy / "recipes.csv").rename(dairy_copy / "recipies.csv")
    done = cli("check", dairy_copy)
    expected = [
        "demand.csv, row 2, column retailer: 'Tonekabon retailr' is not a retailer of sites.csv. Did you mean 'Toneka",
        "demand.csv, row 2, column return_rate: 'lots' is not a number",
        "demand.csv, row 7, column period: 'mnth_2' stands in no other row. Did you mean 'month_2'?",
        "scenarios.csv, row 3: scenario 'pessimistic' is also in row 2",
        "site_periods.csv: there is no row for site 'Kelardasht supplier', period 'month_1', scenario 'most_likely'",
        "lanes.csv, row 2, column duty: 'trnuk' is not a duty of vehicles.csv. Did you mean 'trunk'?",
        "prices.csv, row 1: the column 'sale_price' is missing. If 'sale_prise' is meant",
        "settings.csv, row 4, column name: 'risk_wieght' is not a setting of dairy. Did you mean 'risk_weight'?",
        "If 'recipies.csv' is meant, rename it.",
    ]
    assert (done.returncode, [each for each in expected if each not in done.stderr]) == (2, [])
    assert done.stderr.startswith(f"Error: {len(expected)} faults:")


@pytest.mark.parametrize(
    ("row", "mend"), [("Leeds,5179182\n", "Choose from: Leeds."), ("", "Add it as one, or remove the row.")]
)
def test_a_renamed_or_removed_site_is_not_taken_for_another(tmp_path, cli, row, mend):
    cli("init", "facility", "case")
    edit(tmp_path / "case" / "plants.csv", "plant_1,5179182\n", row)
    heading, *faults = cli("check", "case").stderr.splitlines()
    assert heading == "Error: 3 faults:"
    assert all(f"'plant_1' is not a plant of plants.csv. {mend}" in fault for fault in faults)


def test_check_sums_up_a_sound_case(dairy_copy, cli, cli_json):
    edit(dairy_copy / "sites.csv", ",lat,", ",latitude,")
    done = cli("check", dairy_copy)
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "The data are sound, and the case has plans.")
    assert "period (3): month_1, month_2, month_3" in done.stdout
    assert "the column 'latitude' is not read. If 'lat' is meant, rename it." in done.stderr
    assert cli_json("check", "facility")["tables"]["plants"] == 4


def test_two_files_for_one_table_are_not_chosen_between(dairy_copy):
    (dairy_copy / "Site Periods.csv").write_bytes((dairy_copy / "site_periods.csv").read_bytes())
    with pytest.raises(InputError, match=r"Site Periods.csv and site_periods.csv both hold"):
        fingerprint(dairy_copy)


def test_a_table_beyond_the_limits_is_refused_unread(dairy_copy):
    (dairy_copy / "demand.csv").write_bytes(b"\n" * 2_000_001)
    with (dairy_copy / "lanes.csv").open("wb") as file:
        file.truncate(10**10)
    with pytest.raises(InputError, match=r"demand.csv: it has more than 2,000,000 rows.*\n.*lanes.csv: .* 100 MB"):
        fingerprint(dairy_copy)
