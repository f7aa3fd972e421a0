"""MATLAB files: versions 5 to 7 through SciPy, and 7.3, which is HDF5."""

import warnings
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from scipy.io import loadmat
from scipy.io.matlab import MatlabOpaque

from acquisition.errors import RecordError
from acquisition.hdf5 import MOST_OBJECTS, datasets, opened, plain
from acquisition.readers.arrays import Place, Tree, channels_in
from acquisition.readers.matlab_frame import DEEPEST, require_sound
from acquisition.record import Record

ABOUT = "roro_basin"  # the variable in which an export keeps the run's attributes


def read_matlab(path: Path) -> Record:
    walk = _Walk()
    if h5py.is_hdf5(path):
        with opened(path) as file:
            _Hdf5(file, walk).add((), file)
    else:
        for name, value in _variables(path).items():
            if not name.startswith("__"):
                walk.add((name,), value)
    tree = walk.tree
    about = {key: fact for key, fact in tree.facts.get((ABOUT,), {}).items() if not isinstance(fact, list)}
    channels = channels_in(tree)
    return Record(channels, about, tuple(tree.notes))


def _variables(path: Path) -> dict[str, Any]:
    try:
        require_sound(path)
        with warnings.catch_warnings(action="ignore"):
            return loadmat(path, chars_as_strings=True, mat_dtype=True)
    except RecordError:
        raise
    except Exception as error:  # SciPy lets through whatever goes wrong
        raise RecordError(f"it is damaged ({type(error).__name__}: {str(error)[:200]})") from None


class _Walk:
    """Structures and cells become groups, within limits."""

    def __init__(self) -> None:
        self.tree, self._seen = Tree(), 0

    def enter(self, place: Place) -> None:
        self._seen += 1
        if len(place) > DEEPEST or self._seen > MOST_OBJECTS:
            raise RecordError(f"it holds more than {MOST_OBJECTS:,} arrays or {DEEPEST} levels, which is the limit")

    def pass_over(self, name: str) -> None:
        self.tree.notes.append(f"'{name}' is a table or another object, which only MATLAB reads: save plain arrays")

    def add(self, place: Place, value: Any) -> None:
        self.enter(place)
        if isinstance(value, MatlabOpaque):
            self.pass_over(str(plain(value[0][0])) if place[-1] == "None" else place[-1])
        elif not isinstance(value, np.ndarray):
            return
        elif value.dtype.names:
            for number, item in enumerate(value.flat, 1):
                for name in value.dtype.names:
                    self.add((*place, *[str(number)] * (value.size > 1), name), item[name])
        elif value.dtype.kind == "O":
            self.add_cells(place, list(value.flat[:MOST_OBJECTS]))
        else:
            self.tree.add(place, value)

    def add_cells(self, place: Place, items: list[Any]) -> None:
        if all(isinstance(item, np.ndarray) and (item.dtype.kind == "U" or not item.size) for item in items):
            self.tree.add(place, ["".join(map(str, item.flat)) for item in items])
        else:
            for number, item in enumerate(items, 1):
                self.add((*place, str(number)), item)


class _Hdf5:
    """Version 7.3 keeps text as 16-bit numbers, and cells and arrays of structures as references."""

    def __init__(self, file: h5py.File, walk: _Walk) -> None:
        self._file, self._walk = file, walk
        self._own = {dataset.id for dataset in datasets(file).values()}

    def add(self, place: Place, item: h5py.HLObject) -> None:
        self._walk.enter(place)
        if "MATLAB_object_decode" in item.attrs:
            self._walk.pass_over(place[-1] if place else "")
        elif isinstance(item, h5py.Group):
            for name in item if "MATLAB_sparse" not in item.attrs else ():
                if not name.startswith("#") and isinstance(item.get(name, getlink=True), h5py.HardLink):
                    self.add((*place, name), item[name])
        elif item.id in self._own and h5py.check_ref_dtype(item.dtype):
            self._add_references(place, item)
        elif (value := self._value(item)) is not None:
            self._walk.tree.add(place, value)

    def _add_references(self, place: Place, item: h5py.Dataset) -> None:
        targets = [self._file[reference] for reference in item[()].flat[:MOST_OBJECTS]]
        if "MATLAB_class" not in item.attrs:  # one field of an array of structures
            for number, target in enumerate(targets, 1):
                self.add((*place[:-1], str(number), place[-1]), target)
        elif all(plain(t.attrs.get("MATLAB_class")) == "char" or "MATLAB_empty" in t.attrs for t in targets):
            self._walk.add_cells(place, [np.asarray(text if (text := self._value(t)) else "") for t in targets])
        else:
            for number, target in enumerate(targets, 1):
                self.add((*place, str(number)), target)

    def _value(self, item: h5py.HLObject) -> Any:
        if item.id not in self._own or "MATLAB_empty" in item.attrs or item.dtype.kind not in "fiu":
            return None
        if plain(item.attrs.get("MATLAB_class")) != "char":
            return item[()].T
        return [row.astype("<u2").tobytes().decode("utf-16-le", "replace") for row in np.atleast_2d(item[()]).T[:999]]
