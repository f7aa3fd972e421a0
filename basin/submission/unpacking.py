"""Opening a submission that someone else made. Nothing is written outside the folder given."""

import json
import shutil
import unicodedata
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath, PureWindowsPath

from basin.files import sha256
from basin.submission.packing import FORMAT, MANIFEST, READ_ME
from survival import InputError

MOST_FILES, MOST_MANIFEST_BYTES = 50_000, 20 << 20
MOST_GROWTH, FREE_BYTES = 20, 1 << 30  # on unpacking, beyond which a zip is no submission


@dataclass(frozen=True)
class Unpacked:
    """`faults` are where it differs from its manifest, which `claims` the verdict."""

    root: Path
    claims: dict[str, object]
    faults: list[str]


def unpack(path: Path, folder: Path) -> Unpacked:
    """A zip that was packed again, with its folder or a file manager's litter, is taken too."""
    faults = []
    try:
        with zipfile.ZipFile(path) as archive:
            members = [each for each in archive.infolist() if not each.is_dir() and not _is_litter(each.filename)]
            _require_harmless(path, members, folder)
            for member in members:
                target = folder / _name(member)
                target.parent.mkdir(parents=True, exist_ok=True)
                try:
                    with archive.open(member) as packed, target.open("xb") as file:
                        shutil.copyfileobj(packed, file)
                except (zipfile.BadZipFile, zlib.error, EOFError):
                    faults.append(f"{member.filename} is damaged in the zip")
    except (zipfile.BadZipFile, RuntimeError, FileExistsError, NotADirectoryError, UnicodeError) as error:
        raise InputError(f"{path} is not a submission, or is cut off or damaged ({error})") from None
    found = sorted([*folder.glob(MANIFEST), *folder.glob(f"*/{MANIFEST}")], key=lambda each: len(each.parts))
    if not found:
        raise InputError(f"{path} has no {MANIFEST}; make it with basin submit, or unpack it and verify the folder")
    root = found[0].parent
    outside = [each for each in folder.rglob("*") if each.is_file() and not each.is_relative_to(root)]
    faults += [
        f"{each.relative_to(folder).as_posix()} lies outside the submission's folder" for each in sorted(outside)
    ]
    return against_manifest(root, path, faults)


def is_unpacked(folder: Path) -> bool:
    return (folder / MANIFEST).is_file() and (folder / READ_ME).is_file()


def against_manifest(root: Path, source: Path, found_before: Sequence[str] = ()) -> Unpacked:
    faults, claims = list(found_before), _manifest(source, root / MANIFEST)
    listed = {unicodedata.normalize("NFC", name): digest for name, digest in claims.pop("sha256").items()}
    files = {each.relative_to(root).as_posix(): each for each in root.rglob("*") if each.is_file()}
    present = {unicodedata.normalize("NFC", name): each for name, each in files.items() if not _is_litter(name)}
    faults += [f"{name} is in the manifest, and missing" for name in listed if name not in present]
    faults += [f"{name} is not in the manifest" for name in sorted(present.keys() - {*listed, MANIFEST})]
    faults += [
        f"{name} differs from the manifest"
        for name in listed
        if name in present and sha256(present[name]) != listed[name]
    ]
    return Unpacked(root, claims, faults)


def _name(member: zipfile.ZipInfo) -> str:
    return unicodedata.normalize("NFC", member.filename.replace("\\", "/"))


def _is_litter(name: str) -> bool:
    parts = PurePosixPath(name.lower()).parts or ("",)
    return "__macosx" in parts or parts[-1].startswith("._") or parts[-1] in (".ds_store", "thumbs.db", "desktop.ini")


def _require_harmless(path: Path, members: list[zipfile.ZipInfo], folder: Path) -> None:
    size = sum(each.file_size for each in members)
    if len(members) > MOST_FILES or size > FREE_BYTES + MOST_GROWTH * path.stat().st_size:
        raise InputError(
            f"{path} would unpack to {len(members):,} files and {size / 1e9:.1f} GB, which no submission does"
        )
    if size > shutil.disk_usage(folder).free:
        raise InputError(
            f"{path} needs {size / 1e9:.1f} GB in the temporary folder; unpack it elsewhere, and verify that"
        )
    for member in members:
        name = PureWindowsPath(member.filename)
        if name.anchor or ".." in name.parts or ":" in member.filename or not name.parts:
            raise InputError(f"{path} holds '{member.filename}', which would lie outside its own folder")


def _manifest(path: Path, file: Path) -> dict:
    try:
        manifest = json.loads(file.read_bytes() if file.stat().st_size <= MOST_MANIFEST_BYTES else b"")
        version, _ = manifest["format"], manifest["sha256"].items()
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(f"the {MANIFEST} of {path} is damaged") from None
    if version != FORMAT:
        raise InputError(f"{path} has submission format {version!r}; a later roro-basin is needed to read it")
    return manifest
