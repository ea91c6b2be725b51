"""A Problem, a plan and a scope as JSON and plain arrays. Nothing here runs code when it is read."""

import hashlib
import io
import json
import math
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ...core.arrays import Floats
from ...core.labels import Family
from ...core.problem import Objective, Problem
from ...core.reporting import Affine, Figure, Site
from ...solving.subproblem import Scope

_VECTORS = ("row_lower", "row_upper", "lower", "upper", "integer", "design", "envelope_rows", "envelope_columns")


def digest_of(problem: Problem) -> str:
    """Equal for Problems with the same numbers, and the same names of variables and objectives."""
    names = [[each.name for each in problem.objectives], [(each.name, each.labels) for each in problem.variables]]
    return hashlib.sha256(json.dumps([problem.fingerprint, names]).encode()).hexdigest()


def pack_problem(problem: Problem) -> tuple[dict[str, Any], bytes]:
    """In the JSON, an array is its number in the .npz file."""
    arrays: list[NDArray[Any]] = []

    def array(values: NDArray[Any]) -> int:
        arrays.append(values)
        return len(arrays) - 1

    def affine(term: Affine | None) -> list[Any] | None:
        return [array(term.columns), array(term.factors), term.constant] if term else None

    def families(members: tuple[Family, ...]) -> list[Any]:
        return [[each.name, each.labels, array(each.positions)] for each in members]

    matrix = problem.matrix
    details = {
        "shape": list(map(int, matrix.shape)),
        "matrix": [array(matrix.data), array(matrix.indices), array(matrix.indptr)],
        **{name: array(getattr(problem, name)) for name in _VECTORS},
        "objectives": [
            [
                each.name,
                each.sense,
                array(each.coefficients),
                each.constant,
                each.unit,
                {name: affine(part) for name, part in each.parts.items()},
            ]
            for each in problem.objectives
        ],
        "variables": families(problem.variables),
        "constraints": families(problem.constraints),
        "figures": [[each.name, affine(each.amount), affine(each.whole), each.unit] for each in problem.figures],
        "sites": [[each.name, each.kind, int(each.column)] for each in problem.sites],
    }
    np.savez_compressed(file := io.BytesIO(), *arrays)
    return details, file.getvalue()


def unpack_problem(details: dict[str, Any], blob: bytes) -> Problem:
    with np.load(io.BytesIO(blob), allow_pickle=False) as file:
        arrays = [file[f"arr_{number}"] for number in range(len(file))]

    def affine(term: list[Any]) -> Affine:
        return Affine(arrays[term[0]], arrays[term[1]], term[2])

    def families(key: str) -> tuple[Family, ...]:
        return tuple(Family(name, tuple(map(tuple, labels)), arrays[at]) for name, labels, at in details[key])

    return Problem(
        matrix=csr_array(tuple(arrays[at] for at in details["matrix"]), tuple(details["shape"])),
        objectives=tuple(
            Objective(name, sense, arrays[at], constant, unit, {part: affine(term) for part, term in parts.items()})
            for name, sense, at, constant, unit, parts in details["objectives"]
        ),
        variables=families("variables"),
        constraints=families("constraints"),
        figures=tuple(
            Figure(name, affine(amount), whole and affine(whole), unit)
            for name, amount, whole, unit in details["figures"]
        ),
        sites=tuple(Site(*each) for each in details["sites"]),
        **{name: arrays[details[name]] for name in _VECTORS},
    )


def pack_x(x: Floats) -> bytes:
    return zlib.compress((x + 0.0).astype("<f8").tobytes(), level=1)


def unpack_x(blob: bytes) -> Floats:
    return np.frombuffer(zlib.decompress(blob), "<f8").astype(float)


def pack_limits(limits: Floats) -> list[float | None]:
    """JSON has no infinity, so no limit is null."""
    return [each if math.isfinite(each) else None for each in limits.tolist()]


def unpack_limits(limits: list[float | None], none: float = math.inf) -> Floats:
    return np.array([none if each is None else each for each in limits], dtype=float)


def pack_scope(scope: Scope) -> dict[str, Any]:
    fixed = [[int(column), float(value)] for column, value in sorted(scope.fixed.items())]
    return {"limits": pack_limits(scope.limits), "floors": pack_limits(scope.floors), "fixed": fixed}


def unpack_scope(details: dict[str, Any]) -> Scope:
    return Scope(unpack_limits(details["limits"]), unpack_limits(details["floors"], -math.inf), dict(details["fixed"]))
