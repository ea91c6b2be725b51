"""Our readers beside HiGHS's own, on random models that HiGHS wrote, and HiGHS's reader on our exports."""

from dataclasses import replace

import mip
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mip.highs import ffi
from scipy.sparse import csc_array

import mode_engine
from mode_engine.files.model_files.access import read_model


class Highs:
    """Through its C interface, since Python-MIP hides ranged rows."""

    def __init__(self):
        self._owner = mip.Model(solver_name="HiGHS")
        self._owner.verbose = 0
        self._library, self._handle = self._owner.solver._lib, self._owner.solver._model

    def call(self, function, *arguments):
        kinds = {"float64": "double[]", "int32": "int[]"}
        passed = (ffi.from_buffer(kinds[a.dtype.name], a) if isinstance(a, np.ndarray) else a for a in arguments)
        result = getattr(self._library, f"Highs_{function}")(self._handle, *passed)
        assert result >= 0, function
        return result

    def draw(self, seed):
        generator = np.random.default_rng(seed)
        rows, columns = generator.integers(1, 9), generator.integers(1, 30)

        def numbers(*shape):
            return generator.integers(-9999, 10000, shape) * 10.0 ** generator.integers(-6, 4, shape)

        def limits(count):
            low = numbers(count)
            high = low + abs(numbers(count))
            pairs = np.array([(low, high), (low, low), (low, high + np.inf), (low - np.inf, high)])
            return pairs[generator.integers(4, size=count), :, np.arange(count)]

        matrix = csc_array(numbers(rows, columns) * (generator.random((rows, columns)) < 0.5))
        integer, bounds = generator.random(columns) < 0.4, limits(columns)
        usual = np.array([(0, np.inf), (0, 1), (-np.inf, np.inf), (0, 7)])[generator.integers(4, size=columns)]
        bounds = np.where(generator.random((columns, 1)) < 0.5, usual, bounds)
        # HiGHS may write an empty column inside the integer markers.
        bounds = np.where((integer | (np.diff(matrix.indptr) == 0))[:, None], bounds.round(), bounds)
        sense, constant = generator.choice([1, -1]), numbers(1)[0] * generator.integers(2)
        costs = numbers(columns) * (generator.random(columns) < 0.8)
        arrays = [costs, *bounds.T.copy(), *limits(rows).T.copy(), matrix.indptr, matrix.indices, matrix.data]
        self.call("passMip", columns, rows, matrix.nnz, 1, sense, constant, *arrays, integer.astype(np.int32))

    def read(self, path):
        self.call("readModel", str(path).encode())
        columns, rows, entries = self.call("getNumCol"), self.call("getNumRow"), self.call("getNumNz")
        sizes, constant = [np.zeros(1, np.int32) for _ in range(5)], np.zeros(1)
        costs, lower, upper, row_lower, row_upper = (np.zeros(size) for size in [columns] * 3 + [rows] * 2)
        starts, indices, data = np.full(columns + 1, entries, np.int32), np.zeros(entries, np.int32), np.zeros(entries)
        integer, unused = np.zeros(columns, np.int32), [ffi.NULL] * 3
        arrays = [costs, lower, upper, row_lower, row_upper, starts, indices, data]
        self.call("getModel", 1, 0, *sizes, constant, *arrays, *unused, integer)
        names = []
        for column in range(columns):
            self.call("getColName", column, name := ffi.new("char[]", 512))
            names.append(ffi.string(name).decode())
        matrix = csc_array((data, indices, starts), (rows, columns)).toarray()
        by_column = np.vstack([costs, lower, upper, integer, matrix]).T
        return (
            "min" if sizes[4] == 1 else "max",
            constant[0],
            dict(zip(names, by_column, strict=True)),
            row_lower,
            row_upper,
        )


def assert_same(problem, theirs):
    sense, constant, columns, row_lower, row_upper = theirs
    objective, names = problem.objectives[0], problem.names
    assert (objective.sense, objective.constant) == (sense, constant)
    assert sorted(names) == sorted(columns)
    ours = np.vstack([objective.coefficients, problem.lower, problem.upper, problem.integer, problem.matrix.toarray()])
    np.testing.assert_array_equal(ours.T, [columns[name] for name in names])
    np.testing.assert_array_equal([problem.row_lower, problem.row_upper], [row_lower, row_upper])


@pytest.mark.parametrize("suffix", ["mps", "lp"])
@settings(max_examples=150, deadline=None, derandomize=True)
@given(seed=st.integers(0, 2**32))
def test_we_read_what_highs_reads(tmp_path_factory, suffix, seed):
    path, writer = tmp_path_factory.mktemp("highs") / f"model.{suffix}", Highs()
    writer.draw(seed)
    writer.call("writeModel", str(path).encode())
    assert_same(read_model(path).problem(), Highs().read(path))


@settings(max_examples=50, deadline=None, derandomize=True)
@given(seed=st.integers(0, 2**32))
def test_highs_reads_our_export_as_we_do(tmp_path_factory, seed):
    folder, writer = tmp_path_factory.mktemp("highs"), Highs()
    writer.draw(seed)
    writer.call("writeModel", str(folder / "theirs.mps").encode())
    problem = read_model(folder / "theirs.mps").problem()
    second = replace(problem.objectives[0], name="second", constant=0.0)
    mode_engine.export(replace(problem, objectives=(*problem.objectives, second)), folder / "ours.mps")
    assert_same(read_model(folder / "ours.mps").problem(), Highs().read(folder / "ours.mps"))
