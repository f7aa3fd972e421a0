"""`basin board` and `basin camera`: what is done once, before any run is filmed."""

import re
from pathlib import Path

from acquisition.video.board import Board
from acquisition.video.calibration import Target, calibrate_lens, views_in
from basin.archive.paths import expanded
from basin.cli.outputs import output_form
from basin.cli.terminal import Terminal
from basin.files import write_whole
from basin.video.board_file import read_setup, sample_board_file
from survival import InputError

MOST_ERROR_PX, LEAST_COVERED, MOST_FOCAL_DEVIATION = 1.0, 0.4, 0.01


def target_of(
    chessboard: str | None, charuco: str | None, square_m: float, marker_m: float | None, dictionary: str
) -> Target:
    if (chessboard is None) == (charuco is None):
        raise InputError("say what the target is: --chessboard 9x6 (inner corners) or --charuco 7x5 (squares)")
    match = re.fullmatch(r"(\d\d?) ?[xX×,] ?(\d\d?)", (given := chessboard or charuco or "").strip())
    if not match or min(int(match[1]), int(match[2])) < 3:
        raise InputError(f"'{given}' must be columns and rows of at least 3 each, such as 9x6")
    size = {"columns": int(match[1]), "rows": int(match[2])}
    return Target(square_m=square_m, dictionary=dictionary if charuco else None, marker_m=marker_m, **size)


def _caption(each: Board | Target) -> str:
    size = f"{each.columns} × {each.rows}"
    if isinstance(each, Board):
        sizes = f"markers {each.marker_m * 1000:g} mm, gaps {each.gap_m * 1000:g} mm"
        return f"{each.dictionary} from {each.first_id}, {size}, {sizes}"
    kind = f"ChArUco {each.dictionary}, {size} squares" if each.dictionary else f"Chessboard, {size} inner corners"
    return f"{kind}, {each.square_m * 1000:g} mm apart"


def print_board(what: Path | Target, out: Path, as_json: bool) -> int:
    from basin.report.boards import boards_pdf

    output_form("--out", out, ("pdf",))
    terminal, boards = Terminal(as_json), list[Board | Target]()
    if isinstance(what, Path):
        if not what.exists() and output_form("BOARD", what, ("toml",)):
            write_whole(what, sample_board_file())
            terminal.say(f"Wrote a sample {what}; put in your own figures")
        setup = read_setup(what)
        boards += filter(None, (setup.board, setup.reference))
    else:
        boards.append(what)
    pdf, papers = boards_pdf([(_caption(each), each.squares()) for each in boards])
    write_whole(out, pdf)
    terminal.result(f"Wrote {out}, on {' and '.join(papers)}. Print it at 100 %, measure it, and keep it flat.")
    terminal.json({"file": str(out), "papers": papers})
    return 0


def calibrate_camera(files: list[Path], target: Target, out: Path, as_json: bool) -> int:
    output_form("--out", out, ("yml", "yaml"))
    terminal = Terminal(as_json)
    paths = [each for path in expanded(files) for each in (_pictures_in(path) if path.is_dir() else [path])]
    found = calibrate_lens(views_in(paths), target)
    write_whole(out, found.lens.as_yaml(found.error_px).encode())
    (fx, _, cx), (_, fy, cy), _ = found.lens.matrix.tolist()
    doubts = {
        f"an error above {MOST_ERROR_PX:g} px means blurred views or a bent target": found.error_px > MOST_ERROR_PX,
        f"the target covered only {found.covered:.0%} of the frame, so distortion is unsure beyond": found.covered
        < LEAST_COVERED,
        "the focal length is unsure: tilt the target further": found.focal_deviation_px > MOST_FOCAL_DEVIATION * fx,
    }
    warnings = [words for words, holds in doubts.items() if holds]
    terminal.table(
        ("View", "Error [px]"), ([name, f"{error:.2f}"] for name, error in found.view_errors_px.items()), texts=1
    )
    terminal.result(
        f"Wrote {out} from {len(found.view_errors_px)} views; {len(found.passed_over) or 'none'} lacked the target.\n"
        f"Focal length {fx:.1f} ± {found.focal_deviation_px:.1f} px, centre ({cx:.1f}, {cy:.1f}), "
        f"k1 {found.lens.distortion[0]:.3f}; error {found.error_px:.2f} px RMS"
    )
    terminal.warn(warnings)
    terminal.json(
        {
            "file": str(out),
            "focal_px": [fx, fy],
            "focal_deviation_px": found.focal_deviation_px,
            "centre_px": [cx, cy],
            "distortion": found.lens.distortion.tolist(),
            "error_px": found.error_px,
            "views": [{"name": name, "error_px": error} for name, error in found.view_errors_px.items()],
            "passed_over": found.passed_over,
            "warnings": warnings,
        }
    )
    return 0


def _pictures_in(folder: Path) -> list[Path]:
    suffixes = (".jpg", ".jpeg", ".png", ".bmp", ".tif", ".tiff")
    return sorted(each for each in folder.iterdir() if each.suffix.lower() in suffixes and each.name[0] != ".")
