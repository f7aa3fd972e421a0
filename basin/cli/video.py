"""The commands for video."""

from pathlib import Path
from typing import Annotated

import typer

from basin.cli.campaign import Run
from basin.cli.options import AsJson, End, Folder, Plot, Start, finite, positive

VideoFile = Annotated[Path, typer.Argument(metavar="VIDEO")]
CameraFile = Annotated[Path | None, typer.Option(metavar="F.yml", help="The camera's calibration.")]
BoardFile = Annotated[Path | None, typer.Option(metavar="F.toml", help="The marker board on the model.")]
Region = Annotated[str | None, typer.Option(metavar="X,Y,W,H", help="No markers: follow this part of the first frame.")]
Points = Annotated[str | None, typer.Option(metavar="X,Y,X,Y", help="No markers: follow these two marks.")]
Heel = Annotated[
    float | None, typer.Option(metavar="DEG", callback=finite, help="No markers: the first frame's, to starboard.")
]
Ahead = Annotated[bool, typer.Option("--from-ahead", help="No markers: the camera looks aft.")]
Chessboard = Annotated[str | None, typer.Option(metavar="CxR", help="Its inner corners, such as 9x6.")]
Charuco = Annotated[str | None, typer.Option(metavar="CxR", help="Its squares, such as 7x5.")]
Square = Annotated[float, typer.Option(metavar="M", min=0.001, max=1, callback=positive, help="The side of a square.")]
Marker = Annotated[float | None, typer.Option(metavar="M", callback=positive, help="ChArUco. Default: 0.7 squares.")]
Dictionary = Annotated[str, typer.Option(metavar="NAME", help="Of a ChArUco board's markers.")]


def board(
    out: Annotated[Path, typer.Option(metavar="F.pdf", help="The file to write.")],
    file: Annotated[
        Path | None, typer.Argument(metavar="[BOARD.toml]", help="A sample is written if it is not there.")
    ] = None,
    chessboard: Chessboard = None,
    charuco: Charuco = None,
    square: Square = 0.025,
    marker: Marker = None,
    dictionary: Dictionary = "DICT_5X5_100",
    as_json: AsJson = False,
) -> int:
    """Print a marker board or a calibration target at true size."""
    from basin.cli.cameras import print_board, target_of

    if file and (chessboard or charuco):
        raise typer.BadParameter("give a board file or a target, not both")
    return print_board(file or target_of(chessboard, charuco, square, marker, dictionary), out, as_json)


def camera(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Pictures or videos of the target.")],
    out: Annotated[Path, typer.Option(metavar="F.yml", help="The file to write.")],
    chessboard: Chessboard = None,
    charuco: Charuco = None,
    square: Square = 0.025,
    marker: Marker = None,
    dictionary: Dictionary = "DICT_5X5_100",
    as_json: AsJson = False,
) -> int:
    """Calibrate a camera from a chessboard or a ChArUco board."""
    from basin.cli.cameras import calibrate_camera, target_of

    return calibrate_camera(files, target_of(chessboard, charuco, square, marker, dictionary), out, as_json)


def track(
    video: VideoFile,
    out: Annotated[Path, typer.Option(metavar="F.csv", help="The file to write, with a row a frame.")],
    camera: CameraFile = None,
    board: BoardFile = None,
    region: Region = None,
    points: Points = None,
    heel: Heel = None,
    from_ahead: Ahead = False,
    start: Start = None,
    end: End = None,
    plot: Plot = None,
    as_json: AsJson = False,
) -> int:
    """Give the model's motions from a video."""
    from basin.cli.tracking import patch_of, show_track
    from basin.video.tracker import Tracker

    patch = patch_of(region, points, heel, from_ahead)
    return show_track(
        video, Tracker(camera=camera, board=board, patch=patch, start_s=start, end_s=end), out, plot, as_json
    )


def attach(
    folder: Folder,
    run: Run,
    video: VideoFile,
    name: Annotated[str | None, typer.Option(metavar="TEXT", help="Of the camera. Default: the file's.")] = None,
    offset: Annotated[
        float | None, typer.Option(metavar="S", callback=finite, help="The run's time at the video's zero.")
    ] = None,
    camera: CameraFile = None,
    board: BoardFile = None,
    region: Region = None,
    points: Points = None,
    heel: Heel = None,
    from_ahead: Ahead = False,
    start: Start = None,
    end: End = None,
    motions: Annotated[bool, typer.Option("--motions", help="Judge the run by the tracked motions.")] = False,
    as_json: AsJson = False,
) -> int:
    """Add a video to a run, and track it if told how."""
    from basin.cli.footage import show_attach
    from basin.cli.tracking import patch_of
    from basin.video.tracker import Tracker

    patch = patch_of(region, points, heel, from_ahead)
    asked = camera or board or patch or motions
    tracker = Tracker(camera=camera, board=board, patch=patch, start_s=start, end_s=end) if asked else None
    return show_attach(folder, run, video, tracker, name=name, offset_s=offset, is_source=motions, as_json=as_json)


def clip(
    folder: Folder,
    run: Run,
    name: Annotated[str | None, typer.Option(metavar="TEXT", help="Which camera, if it has several.")] = None,
    start: Annotated[
        float | None, typer.Option(metavar="S", callback=finite, help="In the run file's own time.")
    ] = None,
    end: Annotated[
        float | None, typer.Option(metavar="S", callback=finite, help="Default: around the greatest roll.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="F.webm", help="Default: into the campaign.")] = None,
    as_json: AsJson = False,
) -> int:
    """Make an annotated clip of a run that browsers play."""
    from basin.cli.footage import show_clip

    return show_clip(folder, run, name, start, end, out, as_json)


COMMANDS = (board, camera, track, attach, clip)
