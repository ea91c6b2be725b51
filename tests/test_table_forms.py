"""Tables as people save them give the case that the clean files give."""

import csv

import pytest
import xlsxwriter
from cases import best, near, reference_of
from table_forms import FORMS, each_table, save_folder, save_workbook, shuffled, tables_of

import mode_engine
from mode_engine.core.errors import InputError
from mode_engine.files.cases import load_case
from mode_engine.files.tables.numbers import readings
from mode_engine.files.tables.sequence import in_sequence

CASES = ["dairy", "facility"]


def data_of(case):
    """Every figure by its labels, whatever the order of the rows; and the order of the periods."""
    case = load_case(str(case))
    case.check()
    tables = {
        name: {each.name: table[each.name] for each in table.schema.fields} for name, table in case.tables.items()
    }
    return tables, case.settings, case.labels("period") if "demand" in tables else None


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("form", FORMS)
def test_a_form_of_folder(tmp_path, case, form):
    change, saving = FORMS[form]
    assert data_of(save_folder(change(tables_of(case)), tmp_path / "case", **saving)) == data_of(case)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_an_untidy_workbook(tmp_path, case, suffix):
    tables = tables_of(case)
    for form in ("rows shuffled", "labels in", "headers in", "notes in", "empty rows", "a title", "names in"):
        tables = next(change for name, (change, _) in FORMS.items() if name.startswith(form))(tables)
    assert data_of(save_workbook({"Read me": [["hello"]], **tables}, tmp_path / f"case{suffix}")) == data_of(case)


@pytest.mark.parametrize("form", ["semicolons and decimal commas", "thousands with commas", "percentages"])
def test_a_workbook_with_numbers_as_text(tmp_path, form):
    path = save_workbook(FORMS[form][0](tables_of("dairy")), tmp_path / "case.xlsx", typed=False)
    assert data_of(path) == data_of("dairy")


def test_shuffled_tables_have_the_reference_optimum(tmp_path):
    folder = save_folder(each_table(shuffled)(tables_of("dairy")), tmp_path / "case")
    expected = reference_of("dairy")["deterministic"]["front"][0]["profit"]
    assert best(load_case(str(folder)).problem(), "profit")["profit"] == near(expected)


@pytest.mark.parametrize(
    ("labels", "encoding"),
    [
        (["ماست", "پنیر", "خامه"], "utf-8"),
        (["ماست", "پنير", "خامه"], "cp1256"),
        (["crème fraîche", "Käse", "œuf"], "cp1252"),
        (["śmietana", "masło", "mąka"], "cp1250"),
        (["yoğurt", "kaşar", "s\u0131v\u0131"], "cp1254"),
        (["йогурт", "творог", "сметана"], "cp1251"),
        (["ЙОГУРТ", "ТВОРОГ", "СЫР"], "cp1251"),
        (["ヨーグルト", "乾酪", "生乳"], "cp932"),
        (["酸奶", "奶酪", "稀奶油"], "cp936"),
        (["요구르트", "치즈", "크림"], "cp949"),
        (["優格", "起司", "鮮奶油"], "cp950"),
        (["NA", "007", "7"], "utf-8"),
        (["null", "1e5", "=1+1"], "utf-8"),
        (["NA", "007", "7"], ".xlsx"),
    ],
)
def test_labels_stay_as_typed(tmp_path, labels, encoding):
    names = dict(zip(["yogurt", "cheese", "cream"], labels, strict=True))
    tables = each_table(lambda rows: [[names.get(cell, cell) for cell in row] for row in rows])(tables_of("dairy"))
    path = (
        save_workbook(tables, tmp_path / "case.xlsx")
        if encoding == ".xlsx"
        else save_folder(tables, tmp_path / "case", encoding)
    )
    case = load_case(str(path))
    assert case.labels("product") == labels
    assert case.problem().fingerprint == load_case("dairy").problem().fingerprint
    assert any(f"Windows-{encoding[2:]}" in each for each in case.warnings()) == encoding.startswith("cp")


@pytest.mark.parametrize(
    ("table", "index", "kept"),
    [
        ("demand", "scenario", "most_likely"),
        ("demand", "period", "month_2"),
        ("supply", "period", "month_1"),
        ("freight_rates", "scenario", "optimistic"),
    ],
)
def test_a_value_that_does_not_vary_may_leave_out_its_index(tmp_path, table, index, kept):
    tables = tables_of("dairy")
    header, *rows = tables[table]
    at = header.index(index)
    short = [row[:at] + row[at + 1 :] for row in [header, *rows] if row[at] in (index, kept)]
    full = [[*row[:at], label, *row[at:]] for row in short[1:] for label in dict.fromkeys(row[at] for row in rows)]
    written_out = save_folder(tables | {table: [header, *full]}, tmp_path / "full")
    assert data_of(save_folder(tables | {table: short}, tmp_path / "short")) == data_of(written_out)

    varying = [row[:at] + row[at + 1 :] for row in [header, *rows]]
    with pytest.raises(InputError, match=f"is also in row .* The column '{index}' is missing"):
        data_of(save_folder(tables | {table: varying}, tmp_path / "varying"))


@pytest.mark.parametrize(("delimiter", "cell"), [(",", "1,234"), (";", "1,234"), (";", "1.234"), ("\t", "1.234")])
def test_a_separator_with_no_clue_is_not_guessed(tmp_path, delimiter, cell):
    folder = save_folder(tables := tables_of("dairy"), tmp_path / "case")
    tables["supply"][1][-1] = cell
    with (folder / "supply.csv").open("w", newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(tables["supply"])
    with pytest.raises(InputError, match=f"supply.csv, row 2, column price: '{cell}' can mean 1234 or 1.234"):
        data_of(folder)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1,234", {".": 1234, ",": 1.234}),
        ("0,234", {",": 0.234}),
        ("1234,567", {",": 1234.567}),
        ("1.234.567", {",": 1234567}),
        ("1.234E+3", {".": 1234}),
        ("\u22121 234,5", {",": -1234.5}),
        ("7 %", {".": 0.07, ",": 0.07}),
        ("12 34", {}),
        ("1,2,3", {}),
        ("1.5.2026", {}),
        ("1e999", {}),
    ],
)
def test_the_readings_of_a_number(text, values):
    assert readings(text) == values


@pytest.mark.parametrize(
    ("first", "order", "doubtful"),
    [
        ("m1 m10 m2", "m1 m2 m10", True),
        ("m3 m2 m1", "m1 m2 m3", True),
        ("Q3 Q4 Q1 Q2", "Q3 Q4 Q1 Q2", False),
        ("w51 w52 w1", "w51 w52 w1", False),
        ("2027-01 2026-12 2026-11", "2026-11 2026-12 2027-01", True),
        ("12/2026 01/2027 02/2027", "12/2026 01/2027 02/2027", False),
        ("spring summer autumn", "spring summer autumn", False),
    ],
)
def test_the_order_of_periods(first, order, doubtful):
    assert in_sequence(first.split(), [()] * len(first.split())) == (order.split(), doubtful)


@pytest.mark.parametrize("case", [*CASES, "disruption", "recovery", "planning"])
def test_init_writes_a_workbook_and_a_folder_that_are_the_bundled_case(tmp_path, case):
    for path in (tmp_path / "case.xlsx", tmp_path / "case"):
        mode_engine.init(case, path)
        assert load_case(str(path)).problem().fingerprint == load_case(case).problem().fingerprint
        with pytest.raises(InputError, match="overwritten"):
            mode_engine.init(case, path)
    field = load_case(case).model.tables[-1].fields[-1]
    assert f"{field.name} ({field.unit}): {field.meaning}" in (tmp_path / "case" / "README.txt").read_text()


def test_faults_in_a_workbook_name_their_sheet_and_row(tmp_path):
    tables = tables_of("facility")
    tables["plants"] = [[], ["title"], *tables["plants"][:2], ["plant_2", "n/a"], *tables["plants"][3:]]
    del tables["centers"]
    with pytest.raises(
        InputError, match=r"the sheet centers is missing.*\n.*sheet plants, row 5, column plant_fixed_cost"
    ):
        data_of(save_workbook(tables, tmp_path / "case.xlsx"))


def test_a_damaged_or_vast_workbook_is_refused(tmp_path):
    whole = save_workbook(tables_of("facility"), tmp_path / "case.xlsx").read_bytes()
    for data in (b"", b"name,value\n", whole[: len(whole) // 2]):
        (tmp_path / "bad.xlsx").write_bytes(data)
        with pytest.raises(InputError, match="this workbook cannot be read"):
            data_of(tmp_path / "bad.xlsx")
    with xlsxwriter.Workbook(tmp_path / "vast.xlsx") as book:
        sheet = book.add_worksheet("settings")
        sheet.write("A1", "name")
        sheet.write("XFD1048576", "stray")
    with pytest.raises(InputError, match="reaches to the cell XFD1048576"):
        data_of(tmp_path / "vast.xlsx")


@pytest.mark.parametrize(
    ("stray", "words"), [(b"\xe9", "line 3: a character here is not UTF-8"), (b"\0", "not a text")]
)
def test_a_stray_byte_in_a_utf8_file_is_not_taken_for_another_encoding(dairy_copy, stray, words):
    header = b"scenario,probability,note\n"
    rows = "pessimistic,0.2,très mauvaise année\nmost_likely,0.55,@\noptimistic,0.25,très bonne année\n".encode()
    (dairy_copy / "scenarios.csv").write_bytes(header + rows.replace(b"@", stray))
    with pytest.raises(InputError, match=words):
        load_case(str(dairy_copy))
