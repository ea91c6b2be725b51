"""Reading and writing MOP, MPS and LP files. Expected models are worked out by hand."""

import gzip
import re
from math import inf

import numpy as np
import pytest
from helpers import run_of, small_model, values_of

import mode_engine
from mode_engine import InputError
from mode_engine.core.labels import names_of
from mode_engine.files.model_files import source
from mode_engine.methods.exact import exact

MOP = """\
NAME sample
OBJSENSE
    MAX
ROWS
 N  profit
 N  jobs
 L  room
 G  floor
 E  above
 E  below
COLUMNS
    MARKER  'MARKER'  'INTORG'
    x  profit  2  room  1
    x  floor  1.5
    MARKER  'MARKER'  'INTEND'
    y  jobs  -0.5  room  1
    y  above  1  below  2D0
RHS
    RHS  profit  -7  room  10
    RHS  floor  3  above  1
    RHS  below  8
RANGES
    RNG  room  4  floor  -6
    RNG  above  5  below  -2
BOUNDS
 UP BND  x  9
 MI BND  y
ENDATA
"""
LP = """\
\\ The same model
Maximize multi-objectives
 profit: Priority=2 Weight=1 AbsTol=0 RelTol=0
  2 x + 7
 jobs: Priority=1 Weight=3
  - 0.5y
Subject To
 room: 6 <= x + y <= 10
 floor: 3 <= 1.5 x <= 9
 above: 1 <= y <= 6
 below: 7 <= y + y
   + 1 <= 9
Bounds
 x <= 9
 y free
Generals
 x
End
"""
SAMPLES = {"sample.mop": MOP, "sample.lp": LP}
SAMPLE = {
    "objectives": [("profit", "max", [2, 0], 7), ("jobs", "max", [0, -0.5], 0)],
    "columns": [("x", 0, 9, True), ("y", -inf, inf, False)],
    "rows": [("room", 6, [1, 1], 10), ("floor", 3, [1.5, 0], 9), ("above", 1, [0, 1], 6), ("below", 6, [0, 2], 8)],
}


def spelt_out(problem):
    matrix, rows, columns = problem.matrix.toarray().tolist(), problem.constraints, problem.variables
    return {
        "objectives": [(o.name, o.sense, o.coefficients.tolist(), o.constant) for o in problem.objectives],
        "columns": list(zip(names_of(columns), problem.lower, problem.upper, problem.integer, strict=True)),
        "rows": list(zip(names_of(rows), problem.row_lower, matrix, problem.row_upper, strict=True)),
    }


@pytest.fixture
def load(tmp_path):
    def load_text(name, content, **keywords):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return mode_engine.load(tmp_path / name, **keywords)

    return load_text


def front_of(problem):
    front = exact(run_of(problem))
    assert front.coverage_gap == 0
    return sorted(values_of(problem, front.solutions))


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize(
    "saved",
    [
        str.encode,
        lambda text: gzip.compress(text.encode()),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode("utf-16"),
        lambda text: text.replace("  ", "\t").replace("\n", " \n\n").rstrip().encode(),
    ],
)
def test_the_sample_however_it_was_saved(load, name, saved):
    assert spelt_out(load(name, saved(SAMPLES[name])).problem()) == SAMPLE


def test_fixed_mps_may_have_spaces_in_names_and_no_set_name(load):
    text = """\
NAME          FIXED
ROWS
 N  COST
 N  CO 2
 G  ROW 1
COLUMNS
    MY X      COST               1.0   ROW 1              2.0
    MY X      CO 2              -3.0
RHS
              ROW 1              4.0
BOUNDS
 UP BND       MY X               5.0
ENDATA
"""
    assert spelt_out(load("fixed.MPS", text).problem()) == {
        "objectives": [("COST", "min", [1], 0), ("CO 2", "min", [-3], 0)],
        "columns": [("MY X", 0, 5, False)],
        "rows": [("ROW 1", 4, [2], inf)],
    }


@pytest.mark.parametrize(
    ("bounds", "expected"),
    [
        ("LO B y -2", (-2, inf, False)),
        ("UP B y 3", (0, 3, False)),
        ("UP B y 1e30", (0, inf, False)),
        ("FX B y 3.5", (3.5, 3.5, False)),
        ("FR B y", (-inf, inf, False)),
        ("MI B y\n UP B y 4", (-inf, 4, False)),
        ("PL B y", (0, inf, False)),
        ("BV B y", (0, 1, True)),
        ("LI B y 2", (2, inf, True)),
        ("UI B y 5", (0, 5, True)),
    ],
)
def test_each_type_of_bound(load, bounds, expected):
    case = load("a.mps", MOP.replace("BND", "B").replace("MI B  y", bounds))
    assert spelt_out(case.problem())["columns"][1] == ("y", *expected)
    assert not case.model.warnings(case)


@pytest.mark.parametrize(
    ("old", "new", "column", "warning"),
    [
        (" UP BND  x  9\n", "", ("x", 0, 1, True), "'x': an integer with no bound"),
        ("MI BND  y", "UP BND  y  -1", ("y", -inf, -1, False), "'y': a negative upper bound"),
    ],
)
def test_a_bound_that_solvers_read_differently_gets_a_warning(load, old, new, column, warning):
    case = load("a.mps", MOP.replace(old, new))
    assert column in spelt_out(case.problem())["columns"]
    assert warning in "".join(case.model.warnings(case))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.mps", "ROWS\n N a\n N b\nCOLUMNS\n x a 1 b -1\nBOUNDS\n LO B x 3\n SI B x 4\nENDATA"),
        ("a.lp", "Minimize\n a: x\n b: - x\nBounds\n 3 <= x <= 4\nGenerals\n x\nSemi-continuous\n x\nEnd"),
    ],
)
def test_a_semi_integer_is_zero_or_within_its_bounds(load, name, text):
    assert front_of(load(name, text).problem()) == [(0, 0), (3, -3), (4, -4)]


@pytest.mark.parametrize(
    ("name", "old", "new", "senses"),
    [
        ("sample.lp", "Weight=3", "Weight=-3", ["max", "min"]),
        ("sample.lp", "Maximize", "minimise", ["min", "min"]),
        ("sample.mop", "N  jobs", "N  jobs 1 -1 0 0", ["max", "min"]),
        ("sample.mop", "OBJSENSE\n    MAX\n", "", ["min", "min"]),
        ("sample.mop", "OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE", ["max", "max"]),
        ("sample.mop", "OBJSENSE\n    MAX", "*SENSE:Maximize", ["max", "max"]),
    ],
)
def test_senses(load, name, old, new, senses):
    objectives = load(name, SAMPLES[name].replace(old, new)).problem().objectives
    assert [each.sense for each in objectives] == senses
    assert objectives[1].coefficients.tolist() == [0, -0.5]


SINGLE = (
    "Minimize\n cost: 3 x + 7 y\nSubject To\n x + y >= 2\n co2 - 0.9 x - 0.2 y = 0\nBounds\n co2 free\nGen\n x y\nEnd"
)


def test_a_variable_becomes_an_objective(cli, cli_json, tmp_path):
    (tmp_path / "one.lp").write_text(SINGLE)
    refusal = cli("front", "one.lp")
    assert refusal.returncode == 2
    assert "--objective NAME:min" in refusal.stderr
    result = cli_json("front", "one.lp", "--method", "exact", "--objective", "cost:min", "--objective", "co2:min")
    found = sorted((plan["values"]["cost"], round(plan["values"]["co2"], 9)) for plan in result["solutions"])
    assert (found, result["complete"]) == ([(6, 1.8), (10, 1.1), (14, 0.4)], True)


def test_a_misspelt_objective_gets_the_nearest_name(load):
    with pytest.raises(InputError, match=r"no objective or variable 'c02'.*co2"):
        load("one.lp", SINGLE, objectives={"cost": "min", "c02": "min"})


@pytest.mark.parametrize(
    ("name", "old", "new", "line", "cause"),
    [
        ("sample.mop", "ENDATA", "QUADOBJ\n x x 2\nENDATA", 28, "quadratic terms"),
        ("sample.mop", "ENDATA", "QCMATRIX room\n x x 2\nENDATA", 28, "quadratic terms"),
        ("sample.mop", "ENDATA", "SOS\n S1 SOS s 1\nENDATA", 28, "SOS"),
        ("sample.mop", "ENDATA", "INDICATORS\n IF room x 1\nENDATA", 28, "indicator constraints"),
        ("sample.mop", "'INTORG'", "'SOSORG'", 12, "SOS"),
        ("sample.mop", "floor  1.5", "floor  1,5", 14, "'1,5' stands where a number belongs"),
        ("sample.mop", "floor  1.5", "floor  nan", 14, "'nan' stands where a number belongs"),
        ("sample.mop", "floor  1.5", "floor  1e16", 14, "coefficient 1e+16"),
        ("sample.mop", "floor  1.5", "flor  1.5", 14, "no row 'flor'"),
        ("sample.mop", "floor  1.5", "room  1.5", 14, "a second coefficient"),
        ("sample.mop", "G  floor", "X  floor", 8, "no type of row"),
        ("sample.mop", "G  floor", "G  room", 8, "two rows named 'room'"),
        ("sample.mop", "RANGES", "RANGE", 22, "'RANGE' is no section"),
        ("sample.mop", "RHS  below", "OTHER  below", 21, "a second set"),
        ("sample.mop", "UP BND  x", "UP BND  z", 26, "no variable 'z'"),
        ("sample.mop", "UP BND", "XX BND", 26, "no type of bound"),
        ("sample.lp", "2 x + 7", "2 x + [ x ^ 2 ] / 2", 4, "quadratic terms"),
        ("sample.lp", "1.5 x", "x * y", 9, "quadratic terms"),
        ("sample.lp", "1 <= y <= 6", "x = 1 -> y <= 6", 10, "indicator constraints"),
        ("sample.lp", "End", "SOS\n s: S1:: x:1 y:2\nEnd", 18, "SOS"),
        ("sample.lp", "End", "General Constraints\n g: x = MAX ( y , 1 )\nEnd", 18, "general constraints"),
        ("sample.lp", "1 <= y <= 6", "y <= 6 x", 10, "'x' follows the limit"),
        ("sample.lp", "1.5 x", "1,5 x", 9, "','"),
        ("sample.lp", "jobs:", "profit:", 5, "two objectives named 'profit'"),
        ("sample.lp", "Maximize multi-objectives", "hello", 2, "starts with Minimize or Maximize"),
    ],
)
def test_a_fault_or_an_unsupported_feature_is_named_with_its_line(load, name, old, new, line, cause):
    with pytest.raises(InputError, match=f"{name}, line {line}: .*{re.escape(cause)}"):
        load(name, SAMPLES[name].replace(old, new))


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("packed", [bytes, gzip.compress])
def test_a_file_cut_off_anywhere_is_refused_with_a_line(load, name, packed):
    whole = packed(SAMPLES[name].rstrip().encode())
    for length in range(len(whole)):
        with pytest.raises(InputError, match=rf"{name}, line \d+: "):
            load(name, whole[:length])


@pytest.mark.parametrize("packed", [bytes, gzip.compress])
def test_a_file_beyond_the_size_limit_is_refused(load, monkeypatch, packed):
    monkeypatch.setattr(source, "MOST_BYTES", 2**20)
    padded = MOP.encode().ljust(2**20)
    assert spelt_out(load("a.mps.gz", packed(padded)).problem()) == SAMPLE
    with pytest.raises(InputError, match="may hold 1 MB, also once unzipped"):
        load("a.mps.gz", packed(padded + b" "))


@pytest.mark.parametrize("name", ["out.mop", "out.lp", "out.mps.gz"])
def test_an_export_keeps_senses_constants_and_the_front(tmp_path, name):
    mode_engine.export(small_model(lambda x, y: ([("max", 2 * x + 7), ("min", y)], [x <= y, y <= 3])), tmp_path / name)
    problem = mode_engine.load(tmp_path / name).problem()
    assert spelt_out(problem)["objectives"] == [("f1", "max", [2, 0], 7), ("f2", "min", [0, 1], 0)]
    assert front_of(problem) == [(7, 0), (9, 1), (11, 2), (13, 3)]


@pytest.mark.parametrize("name", ["out.mop", "out.lp"])
@pytest.mark.parametrize("case", ["dairy", "facility"])
def test_an_exported_case_reads_back_the_same(tmp_path, case, name):
    mode_engine.export(case, tmp_path / name)
    original, copy = mode_engine.load(case).problem(), mode_engine.load(tmp_path / name).problem()
    assert (original.matrix != copy.matrix).nnz == 0
    for array in ("row_lower", "row_upper", "lower", "upper", "integer"):
        assert np.array_equal(getattr(original, array), getattr(copy, array))
    assert names_of(copy.variables) == names_of(original.variables)
    for ours, theirs in zip(original.objectives, copy.objectives, strict=True):
        assert (ours.name, ours.sense, ours.unit) == (theirs.name, theirs.sense, theirs.unit)
        assert (ours.constant, ours.coefficients.tolist()) == (theirs.constant, theirs.coefficients.tolist())


def test_export_applies_the_limits_and_overwrites_only_when_asked(cli, tmp_path):
    mode_engine.export(small_model(lambda x, y: ([("max", x + 7), ("min", y)], [x <= y, y <= 3])), tmp_path / "a.lp")
    (tmp_path / "b.mop").write_text("mine")
    command = ("export", "a.lp", "-o", "b.mop", "--require", "f1>=9")
    assert (cli(*command).returncode, (tmp_path / "b.mop").read_text()) == (2, "mine")
    assert cli(*command, "--overwrite").returncode == 0
    assert front_of(mode_engine.load(tmp_path / "b.mop").problem()) == [(9, 2), (10, 3)]
