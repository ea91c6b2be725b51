"""Writes a file that was not there before."""

from pathlib import Path

from ..core.errors import InputError


def write_new(path: Path, data: bytes, overwrite: bool = False) -> None:
    try:
        with path.open("wb" if overwrite else "xb") as file:
            file.write(data)
    except FileExistsError:
        raise InputError(f"{path} exists, and is not overwritten. Name another file.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Name another file.") from None
