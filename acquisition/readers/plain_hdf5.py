"""HDF5 from any system."""

from contextlib import suppress
from pathlib import Path

import h5py

from acquisition.hdf5 import datasets, opened
from acquisition.readers.arrays import Place, Tree, channels_in
from acquisition.record import Record
from acquisition.runfile import is_run, read_run


def read_hdf5(path: Path) -> Record:
    with opened(path) as file:
        if is_run(file):
            return read_run(path).record()
        tree, found = Tree(), datasets(file)
        places = {tuple(name.split("/")): dataset for name, dataset in found.items()}
        for place, dataset in places.items():
            if dataset.size and (dataset.dtype.kind in "fiuSV" or h5py.check_string_dtype(dataset.dtype)):
                tree.add(place, dataset[()])
            _attributes(tree, place, dataset)
            for depth, group in zip(range(len(place) - 1, -1, -1), _groups_above(dataset), strict=False):
                _attributes(tree, place[:depth], group)
    channels = channels_in(tree)
    return Record(channels, notes=tuple(tree.notes))


def _groups_above(item: h5py.HLObject) -> list[h5py.Group]:
    return [] if item.name == "/" else [item.parent, *_groups_above(item.parent)]


def _attributes(tree: Tree, place: Place, item: h5py.HLObject) -> None:
    if "" in tree.facts.setdefault(place, {}):
        return
    tree.facts[place][""] = ""  # marks that its attributes have been read
    for key in item.attrs:
        with suppress(OSError, TypeError):  # one of a type that h5py cannot read says nothing
            tree.tell(place, str(key), item.attrs[key])
