"""The facility's cameras during and after a run. Their failures are told and logged, and never stop it."""

import math
from collections.abc import Callable, Mapping
from pathlib import PurePosixPath

from acquisition import RecordError
from acquisition.video.capture import Camera, LiveCamera
from acquisition.video.lens import read_lens
from basin.assessment.campaign import Assessment
from basin.assessment.recorded import Recorded
from basin.assessment.statement import footage_in_words
from basin.campaign.equipment import VIRTUAL, CameraSettings
from basin.campaign.folder import FACILITY, Campaign
from basin.campaign.store import Store
from basin.control.people import Display
from basin.video.board_file import read_setup
from basin.video.evidence import file_clip
from basin.video.filing import film_name, footage_of, log_filmed
from basin.video.tracker import Tracker
from basin.video.tracks import track
from basin.virtual.camera import VirtualCamera
from basin.virtual.tank import VirtualTank
from survival import InputError


def tracker_of(campaign: Campaign, camera: CameraSettings) -> Tracker | None:
    if not (camera.board and camera.calibration):
        return None
    return Tracker(camera=campaign.root / camera.calibration, board=campaign.root / camera.board)


def cameras_for(campaign: Campaign, tank: VirtualTank | None, run_number: int) -> dict[str, Camera]:
    """Their files are read here, so that a mistake in one shows before the flap moves."""
    cameras: dict[str, Camera] = {}
    for each in campaign.facility.camera:
        lens = read_lens(campaign.root / each.calibration) if each.calibration else None
        setup = read_setup(campaign.root / each.board) if each.board else None
        if each.source != VIRTUAL:
            cameras[each.name] = LiveCamera(each.source, size=lens.size if lens else None)
        elif tank is None:
            raise InputError(
                f"{campaign.root / FACILITY}: camera '{each.name}' can be \"{VIRTUAL}\" only in the virtual tank"
            )
        elif not setup or each.motions or run_number <= _or_all(campaign.facility.virtual.tracked_runs):
            cameras[each.name] = VirtualCamera(tank, lens, setup)
    return cameras


def _or_all(runs: int | None) -> float:
    return math.inf if runs is None else runs


class Filming:
    """The cameras of one recording."""

    def __init__(self, cameras: Mapping[str, Camera], store: Store, file: str, say: Callable[[str], object]) -> None:
        self._cameras, self._store, self._say = cameras, store, say
        self._run, self._begun = PurePosixPath(file).stem, list[str]()
        self._told: set[str] = set()

    def begin(self, zero_s: float) -> None:
        for name, camera in self._cameras.items():
            camera.begin(self._store.root / film_name(self._run, name), zero_s)
            self._begun.append(name)

    def watch(self) -> None:
        for name in self._begun:
            if name not in self._told and (failure := self._cameras[name].failure()):
                self._told.add(name)
                self._say(f"Warning: camera '{name}' has failed in {self._run}: {failure}")

    def end(self) -> None:
        for name in self._begun:
            self._cameras[name].end()
        self.watch()

    def log(self) -> None:
        for name, camera in self._cameras.items():
            log_filmed(self._store, self._run, name, camera.failure() if name in self._begun else "the run never began")


def with_filmed_run(assessment: Assessment, store: Store, recorded: Recorded, display: Display) -> Assessment:
    """The run, after its videos have been tracked and a clip made of each that was."""
    campaign, tracked = assessment.campaign, []
    for camera in campaign.facility.camera:
        footage, tracker = footage_of(campaign.root, recorded.name, camera.name), tracker_of(campaign, camera)
        try:
            if footage and footage.file and tracker:
                found = track(store, campaign, recorded, footage, tracker, display, is_source=camera.motions)
                display.say("\n".join([footage_in_words(found.footage), *(f"Note: {each}" for each in found.notes)]))
                tracked.append(found.footage)
        except (RecordError, InputError) as error:
            display.say(f"Warning: camera '{camera.name}' was not tracked, and basin attach can try again: {error}")
    assessment = assessment.with_new_run(recorded)
    for footage in tracked:
        try:
            file_clip(store, footage, assessment.runs[recorded.name], None, display)
        except RecordError as error:
            display.say(f"Warning: no clip was made: {error}")
    return assessment
