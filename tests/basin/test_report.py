"""The report as a surveyor reads it, and the submission."""

import io
import json
import re
import shutil
import zipfile

import matplotlib.figure
import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from basin.assessment.campaign import assess
from basin.assessment.statement import certificate_wording
from basin.campaign import log
from basin.files import sha256
from basin.report.attachments import _encoded, _pages
from survival import InputError

CHAPTERS = [
    "Summary",
    "Requirements and results",
    "Ship and damage calculations",
    "Choice of cases",
    "The model",
    "Tank, instruments and calibrations",
    "Wave calibration",
    "Runs",
    "Video",
    "Deviations",
    "Readings of the rule",
    "Uncertainty, and what the runs prove",
    "Evidence",
]


def test_the_demo_lacks_nothing_and_its_chapters_are_in_order_where_the_cover_says(demo, pages):
    folder, results = demo
    assert results["missing"] == [] and {each["status"] for each in results["findings"]} == {"met"}
    assert "SPECIMEN" in results["certificate"] and "Hs = 4 m" in pages(folder)[1]
    cover = pages(folder)[0]
    numbers = [int(re.search(rf"{n} {title}[^\d]*(\d+)", cover)[1]) for n, title in enumerate(CHAPTERS, 1)]
    assert numbers == sorted(numbers) and "revision 0" in cover and cover.count("Name, date and signature") == 3
    assert all(
        f"{n} {title}" in pages(folder)[page - 1]
        for n, (title, page) in enumerate(zip(CHAPTERS, numbers, strict=True), 1)
    )


@pytest.mark.parametrize(
    ("requirement", "there"),
    [
        ("GM by the inclining test", "GM is 69.0"),
        ("Basin's depth", "Basin's depth"),
        ("Hs at place 2", "20 m"),
        ("Greatest roll (", "Roll to starboard"),
    ],
)
def test_the_matrix_gives_the_page_of_the_evidence(demo, pages, requirement, there):
    every = pages(demo[0])
    page = int(re.search(rf"{re.escape(requirement)}.*? met (\d+)", " ".join(every[2:4]))[1])
    assert page > 4 and there in every[page - 1]


def test_only_a_complete_test_gets_a_certificates_wording(finished):
    finished.edit("model.toml", 'programme = "the virtual operator"', "")
    found = assess(campaign := finished.load())
    verdict = found.verdict(campaign.calculation(lambda _: None))
    assert (verdict.outcome, [each.subject for each in verdict.missing]) == ("survived", ["Programme"])
    assert certificate_wording(campaign, verdict) is None


def test_pictures_remarks_and_names_go_in_and_the_same_evidence_gives_the_same_pdf(basin, example, pages, tmp_path):
    turned = Image.Exif()
    turned[0x0112] = 6
    noise = np.random.default_rng(1).integers(0, 255, (600, 3000, 3), np.uint8)
    Image.fromarray(noise).save(example / "Слика 1.JPG", exif=turned)
    Image.new("RGBA", (300, 80)).save(example / "logo.png")
    figure = matplotlib.figure.Figure()
    figure.text(0.5, 0.5, "plan")
    figure.savefig(example / "plan.pdf")
    text = "#pagebreak() *Đurđa* $x$ <b> Ђорђе Ωμέγα"
    (example / "report.toml").write_text(
        f"format = 1\nnumber = '{text}'\nissued = 2030-01-31\nlogo = 'logo.png'\nremarks = ['{text}!']\npicture = [\n"
        f"{{ file = 'Слика 1.JPG', caption = '{text}?' }}, "
        f"{{ file = 'plan.pdf', shows = 'arrangement', caption = 'Plan' }}]",
        encoding="utf-8-sig",
    )
    assert not any("arrangement, construction" in each for each in basin("report", example, "--json").json["missing"])
    assert all(f"{text}{end}" in " ".join(pages(example)) for end in (", revision 0, issued 2030-01-31", "!", "?"))
    sizes = [each.image.size for page in PdfReader(example / "report.pdf").pages for each in page.images]
    assert (280, 1400) in sizes and len(sizes) == 3
    first, moved = (example / "report.pdf").read_bytes(), shutil.copytree(example.root, tmp_path / "elsewhere")
    assert basin("report", moved).status == 0 and (moved / "report.pdf").read_bytes() == first
    (moved / "plan.pdf").write_bytes((moved / "plan.pdf").read_bytes()[:200])
    assert (
        "plan.pdf has changed" in basin("verify", moved).out and "plan.pdf cannot be read" in basin("report", moved).err
    )


def test_no_part_of_a_drawing_is_lost_unsaid(example):
    def pictures(name):
        return [Image.open(io.BytesIO(_encoded(page, 100)[0])) for page in _pages((example / name).read_bytes(), 100)]

    ramp = np.tile(np.linspace(0, 1, 60), (20, 1))
    floats, words = (Image.fromarray(each) for each in (ramp.astype("f4"), (4095 * ramp).astype(">u2")))
    floats.save(example / "a.tif", save_all=True, append_images=[floats])
    words.save(example / "b.tif")
    assert [np.mean(each) for each in pictures("a.tif") + pictures("b.tif")] == pytest.approx([127] * 3, abs=3)
    svg = '<?xml version="1.0" encoding="{}"?><svg xmlns="http://www.w3.org/2000/svg" width="40" height="20">{}</svg>'
    for encoding in ("ISO-8859-1", "UTF-16"):
        (example / "a.svg").write_text(svg.format(encoding, '<text y="15">é°</text>'), encoding=encoding)
        assert np.min(pictures("a.svg")[0]) < 50
    for part, message in [("<foreignObject/>", "would be lost"), ('<image href="b.png"/>', "links to")]:
        (example / "a.svg").write_text(svg.format("UTF-8", part))
        with pytest.raises(InputError, match=message):
            pictures("a.svg")


def test_a_fault_in_report_toml_stops_the_report_alone(basin, example):
    (example / "report.toml").write_text("format = 1\nrevision = 1")
    assert example.load().report.revision == "1"
    (example / "report.toml").write_text("format = 1\nrevison = 1")
    assert example.load().cases and "revison" in basin("report", example).err


@pytest.fixture
def submitted(basin, calibrated, tmp_path):
    basin("run", calibrated, "--count", 1)
    (calibrated / "report.pdf").write_bytes(b"signed")
    assert basin("submit", calibrated, "--out", tmp_path / "s.zip").status == 0
    with zipfile.ZipFile(tmp_path / "s.zip") as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return path


def test_a_submission_verifies_by_itself_and_no_change_to_it_does(basin, calibrated, submitted, tmp_path):
    def verified(files):
        return basin("verify", zipped(tmp_path / "t.zip", files), "--json")

    assert {
        "report.pdf",
        "results.json",
        "ship.toml",
        "runs/run-001.h5",
        "log.jsonl",
        "manifest.json",
    } <= submitted.keys()
    assert [data for name, data in submitted.items() if name.startswith("report-kept")] == [b"signed"]
    assert "not signatures" in submitted["READ-ME.txt"].decode()
    root = shutil.move(calibrated.root, tmp_path / "gone")
    found = basin("verify", tmp_path / "s.zip", "--json")
    assert (found.status, found.json["verdict"], found.json["complies"]) == (0, "inconclusive", False)
    assert verified({f"test/{name}": data for name, data in submitted.items()} | {"__MACOSX/x": b""}).status == 0
    beside = verified({f"test/{name}": data for name, data in submitted.items()} | {"report.pdf": b""})
    assert beside.json["faults"] == ["report.pdf lies outside the submission's folder"]
    shutil.unpack_archive(tmp_path / "s.zip", tmp_path / "unpacked")
    assert basin("verify", tmp_path / "unpacked", "--json").json == found.json
    for change, fault in [
        ({"runs/run-001.h5": submitted["runs/run-001.h5"][:-1]}, "runs/run-001.h5 differs"),
        ({"extra.txt": b""}, "not in the manifest"),
        ({"READ-ME.txt": b"It complies."}, "READ-ME.txt differs"),
        ({"manifest.json": submitted["manifest.json"].replace(b'"ship": "', b'"ship": "B')}, "manifest gives ship"),
        (
            {"manifest.json": submitted["manifest.json"].replace(b"inconclusive", b"survived")},
            "the manifest gives verdict",
        ),
    ]:
        reply = verified(submitted | change)
        assert reply.status == 1 and fault in str(reply.json["faults"])
    # With every hash made to fit, the raw data still say otherwise.
    (root / "results.json").write_text((root / "results.json").read_text().replace('"inconclusive"', '"survived"'))
    log.append(root, "report", sha256={"results.json": sha256(root / "results.json")}, faults=[])
    manifest, forged = json.loads(submitted["manifest.json"]), ("results.json", "log.jsonl")
    manifest["sha256"] |= {name: sha256(root / name) for name in forged}
    reply = verified(
        submitted | {name: (root / name).read_bytes() for name in forged} | {"manifest.json": json.dumps(manifest)}
    )
    assert reply.json["faults"] == ["results.json gives verdict as survived, and the raw data as inconclusive"]
    assert "among the evidence" in basin("submit", root, "--out", root / "runs/s.zip").err
    (root / "runs/run-001.h5").unlink()
    assert "run-001.h5 is missing" in basin("submit", root).err


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"../outside.txt": b"x"}, "outside its own folder"),
        ({"C:\\outside.txt": b"x"}, "outside its own folder"),
        ({"a.txt": b"x"}, "has no manifest.json"),
        ({"manifest.json": b"[" * 100_000}, "is damaged"),
        ({"manifest.json": b'{"format": 2, "sha256": {}}'}, "a later roro-basin"),
        (None, "is not a submission"),
    ],
    ids=range(6),
)
def test_what_is_no_submission_is_refused(basin, tmp_path, files, message):
    path = zipped(tmp_path / "a.zip", files or {"a": b"x"})
    path.write_bytes(path.read_bytes()[: None if files else 30])
    reply = basin("verify", path)
    assert (reply.status, message in reply.err) == (2, True)
