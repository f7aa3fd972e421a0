"""`basin track`, `basin camera` and `basin board`, on clips whose true motions are known."""

import http.server
import struct
import threading
import time

import cv2
import numpy as np
import pytest
from footage import BOARD, Scene, board_picture, rough_clip, seaway, write_clip
from pypdf import PdfReader
from scipy.spatial.transform import Rotation

from acquisition import Channel, RecordError, read_record
from acquisition.alignment import align
from acquisition.video.capture import LiveCamera
from acquisition.video.frames import Video
from acquisition.video.lens import read_lens
from acquisition.video.markers import find_markers, likely_dictionary

SMALL = {"size": (640, 360), "focal_px": 750, "distance_m": 2.6}


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


@pytest.fixture
def track(basin, tmp_path):
    def tracked(clip, scene, more="", *options, board=BOARD):
        (tmp_path / "board.toml").write_text(board + more)
        files = ["--camera", scene.camera_file(tmp_path / "camera.yml"), "--board", tmp_path / "board.toml"]
        reply = basin("track", clip, *files, "--out", tmp_path / "out.csv", *options)
        return read_record(tmp_path / "out.csv") if reply.status == 0 else reply

    return tracked


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    scene = Scene(**SMALL)
    return write_clip(
        tmp_path_factory.mktemp("plain") / "a.mp4", (scene.frame({"roll": n / 2}) for n in range(40))
    ), scene


def test_roll_and_heave_are_true_through_blur_noise_distortion_spray_glare_and_cover(track, tmp_path):
    scene = Scene()
    found = track(rough_clip(tmp_path / "rough.mp4", scene, 60), scene)
    time_s = found.channel("roll").time_s
    true = seaway(time_s)
    assert time_s == pytest.approx(np.arange(60) / 25)
    assert rms(found.channel("roll").values - true["roll"]) < 0.05
    assert rms(found.channel("heave").values - true["heave"]) < 0.001
    assert rms(found.channel("pitch").values - true["pitch"]) < 0.5
    assert np.std(found.channel("yaw").values - true["yaw"]) < 0.5
    assert np.std(found.channel("sway").values - true["sway"]) < 0.005
    quality = found.channel("quality").values
    assert quality[30:45].max() < 0.8 < quality[:10].min()


def test_a_capsize_is_followed_and_unseen_frames_are_gaps(track, tmp_path):
    scene, roll = Scene(**SMALL), -np.linspace(5, 200, 40)
    frames = (
        scene.frame({"roll": each, "sway": 0.5 * (n > 14)}, cover=1 * (10 <= n < 15)) for n, each in enumerate(roll)
    )
    found = track(write_clip(tmp_path / "a.mp4", frames), scene).channel("roll").values
    assert np.flatnonzero(np.isnan(found)).tolist() == [10, 11, 12, 13, 14]
    assert np.nanmax(np.abs(found - roll)) < 0.2
    assert (tmp_path / "out.csv").read_text().splitlines()[11].startswith("0.4,,")


@pytest.mark.parametrize(
    "vertical",
    [
        "[camera]\ndown_deg = 14\nclockwise_deg = 3",
        "[still]\nheel_deg = 4\nend_s = 0.3",
        "[reference]\nfirst_id = 10\n" + BOARD.partition("\n")[2],
    ],
)
def test_roll_is_from_the_vertical_and_heave_is_the_centre_of_gravitys(track, tmp_path, vertical):
    fixed = (board_picture(first_id=10), (3.3, 1.0, -0.6))
    scene = Scene(size=(960, 540), focal_px=1100, distance_m=3, down_deg=14, clockwise_deg=3, fixed=fixed)
    scene.board_from_g_m = (-0.2, -0.05, 0.25)
    time_s = np.maximum(np.arange(24) / 10 - 0.9, 0)
    poses = [{"roll": 4 + 25 * np.sin(3 * t), "heave": 0.05 * np.sin(5 * t)} for t in time_s]
    clip = write_clip(tmp_path / "a.mp4", map(scene.frame, poses))
    found = track(clip, scene, f"[mounting]\ncentre_m = [-0.2, -0.05, 0.25]\n{vertical}")
    assert rms(found.channel("roll").values - [pose["roll"] for pose in poses]) < 0.05
    assert rms(found.channel("heave").values - [pose["heave"] for pose in poses]) < 0.001


def test_a_board_that_faces_forward_rolls_the_other_way_in_the_picture(track, plain):
    assert track(*plain, '[mounting]\nfacing = "forward"').channel("roll").values[30] == pytest.approx(-15, abs=0.1)


def test_frames_keep_their_own_times_at_a_variable_rate(track, plain, tmp_path):
    data = bytearray(plain[0].read_bytes())
    place = data.rindex(b"stts")
    tick = struct.unpack_from(">I", data, place + 16)[0]
    data[place + 8 : place + 20] = struct.pack(">7I", 3, 10, tick, 1, 6 * tick, 29, tick // 2)
    for box in (b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stts"):
        place = data.rindex(box) - 4
        struct.pack_into(">I", data, place, struct.unpack_from(">I", data, place)[0] + 16)
    (tmp_path / "v.mp4").write_bytes(data)
    time_s = track(tmp_path / "v.mp4", plain[1]).channel("roll").time_s
    assert np.diff(time_s) == pytest.approx([0.04] * 10 + [0.24] + [0.02] * 28)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("DICT_4X4_50", "DICT_6X6_250", 'try dictionary = "DICT_4X4_50"'),
        ("DICT_4X4_50", "DICT_9X9", "there is no dictionary"),
        ("columns = 3\nrows = 2", "columns = 2\nrows = 3", "do not lie in 2 columns"),
        ("gap_m = 0.04", "gap_m = 0.08", "gap of 0.5 markers"),
        ("rows = 2", "rows = 2\nfirst_id = 20", "try first_id = 0"),
        ("gap_m = 0.04", "gap_m = 0.04\n[still]\nheel_deg = 1", "is not still"),
    ],
)
def test_a_wrong_board_file_is_told(track, plain, old, new, message):
    reply = track(*plain, board=BOARD.replace(old, new))
    assert (reply.status, message in reply.err) == (2, True), reply.err


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [("rows = 2", "rows = 3", "markers 6, 7, 8 were never read"), ("gap_m = 0.04", "gap_m = 0.054", "check marker_m")],
)
def test_a_board_file_that_nearly_fits_is_told(basin, plain, tmp_path, old, new, warning):
    files = ["--camera", plain[1].camera_file(tmp_path / "c.yml"), "--board", tmp_path / "b.toml"]
    found = []
    for board in (BOARD, BOARD.replace(old, new)):
        (tmp_path / "b.toml").write_text(board)
        found.append(basin("track", plain[0], *files, "--out", tmp_path / "o.csv", "--json").json["warnings"])
    assert found[0] == [] and warning in found[1][0]


@pytest.mark.parametrize(
    "text",
    [
        '{"camera_matrix": [[700, 0, 320], [0, 7e+2, 180], [0, 0, 1]], "distortion_coefficients": [-0.2, 1e-3, 0, 0]}',
        "camera_matrix:\n  rows: 3\n  data:\n"
        + "".join(f"  - {n}\n" for n in (700, 0, 320, 0, 700, 180, 0, 0, 1))
        + "distortion_coefficients:\n- -0.2\n- 1.0e-03\n- 0\n- 0\n",
    ],
)
def test_a_camera_file_is_read_as_other_programs_save_it(tmp_path, text):
    (tmp_path / "c").write_text(text)
    lens = read_lens(tmp_path / "c")
    assert (lens.matrix[:2].tolist(), lens.distortion[:2].tolist()) == ([[700, 0, 320], [0, 700, 180]], [-0.2, 0.001])


def test_a_loose_region_follows_the_model_and_never_the_background(basin, tmp_path):
    chance = np.random.default_rng(2)
    wall = cv2.resize(chance.integers(0, 255, (30, 40), np.uint8), (400, 300), interpolation=cv2.INTER_NEAREST)
    hull = cv2.resize(chance.integers(0, 255, (6, 12), np.uint8), (144, 72), interpolation=cv2.INTER_NEAREST)
    roll = 12 * np.sin(np.arange(40) / 6)

    def frame(degrees):
        place = cv2.getRotationMatrix2D((72, 36), -degrees, 1) + np.array([[0, 0, 128], [0, 0, 114]])
        return cv2.warpAffine(hull, place, (400, 300), wall.copy(), borderMode=cv2.BORDER_TRANSPARENT)

    clip, out = write_clip(tmp_path / "a.mp4", map(frame, roll)), tmp_path / "o.csv"
    basin("track", clip, "--region", "90,75,220,150", "--heel", 0, "--out", out)
    assert read_record(out).channel("roll").values == pytest.approx(roll, abs=0.5)
    assert "may be the background" in basin("track", clip, "--region", "5,5,100,80", "--heel", 0, "--out", out).err


def test_a_calibration_for_another_frame_size_is_refused(track, plain):
    assert "the video's frames are 640 × 360" in track(plain[0], Scene()).err


def test_an_unreadable_or_cut_off_video_is_told(track, plain, tmp_path):
    (tmp_path / "a.mp4").write_bytes(plain[0].read_bytes()[:20_000])
    assert "cannot be read as a video" in track(tmp_path / "a.mp4", plain[1]).err
    whole = write_clip(tmp_path / "a.mkv", (frame.image for frame in Video(plain[0]).frames())).read_bytes()
    (tmp_path / "a.mkv").write_bytes(whole[: len(whole) // 2])
    assert "is cut off" in track(tmp_path / "a.mkv", plain[1]).err
    assert len(track(tmp_path / "a.mkv", plain[1], "", "--end", 0.3).channel("roll").values) == 8


@pytest.mark.parametrize("place", [("--region", "255,130,145,90"), ("--points", "246,123,408,227")])
def test_footage_without_markers_gives_roll_until_it_cannot_be_trusted(basin, tmp_path, place):
    blotches = cv2.resize(
        np.random.default_rng(1).uniform(20, 230, (12, 17)), (408, 288), interpolation=cv2.INTER_NEAREST
    )
    scene = Scene(**SMALL, picture=cv2.GaussianBlur(blotches.astype(np.float32), (0, 0), 1))
    turn = 25 * np.sin(np.arange(50) / 8)
    frames = (scene.frame({"roll": each, "sway": n / 300}, spray=6, cover=1 * (n >= 42)) for n, each in enumerate(turn))
    clip, out = write_clip(tmp_path / "a.mp4", frames), tmp_path / "out.csv"
    assert "--heel" in basin("track", clip, *place, "--out", out).err
    reply = basin("track", clip, *place, "--heel", 2, "--out", out)
    roll = read_record(out).channel("roll").values
    assert np.isnan(roll[42:]).all() and np.isnan(roll[:42]).sum() <= 3
    assert np.nanmax(np.abs(roll - turn - 2)) < 0.5
    assert "cannot be trusted after 1.6" in reply.out


def test_the_photographs_give_the_published_focal_length(basin, shared, tmp_path):
    photos = shared / "data/photos"
    found = basin("camera", photos / "left*.jpg", "--chessboard", "9x6", "--out", tmp_path / "c.yml", "--json").json
    assert found["focal_px"] == pytest.approx([535.92] * 2, rel=0.005)
    assert found["centre_px"] == pytest.approx([342.28, 235.57], abs=1)
    assert (found["distortion"][0], found["error_px"]) == pytest.approx((-0.2664, 0.39), abs=0.03)
    stored = cv2.FileStorage(str(tmp_path / "c.yml"), cv2.FILE_STORAGE_READ).getNode("camera_matrix")
    assert np.array_equal(read_lens(tmp_path / "c.yml").matrix.diagonal()[:2], found["focal_px"]) and stored is not None
    assert (
        "found in 0 of" in basin("camera", photos / "left01.jpg", "--charuco", "5x7", "--out", tmp_path / "d.yml").err
    )


@pytest.mark.parametrize(
    ("photo", "ids"), [("singlemarkersoriginal.jpg", [23, 40, 62, 98, 124, 203]), ("choriginal.jpg", list(range(17)))]
)
def test_the_photographs_give_the_listed_markers(shared, photo, ids):
    image = cv2.imread(str(shared / "data/photos" / photo), cv2.IMREAD_GRAYSCALE)
    assert sorted(find_markers(image, "DICT_6X6_250")) == ids
    assert likely_dictionary(image)[0].startswith("DICT_6X6")


def test_a_video_of_a_charuco_board_gives_the_lens_that_filmed_it(basin, tmp_path):
    codes = cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_5X5_100)
    picture = cv2.aruco.CharucoBoard((7, 5), 0.09, 0.063, codes).generateImage((378, 270))
    scene = Scene(
        size=(960, 540), focal_px=800, distance_m=1.2, picture=np.pad(picture, 20, constant_values=255).astype("f4")
    )
    ways = Rotation.random(10, 1).as_quat()
    poses = [{"yaw": 45 * a, "pitch": 45 * b, "sway": 0.4 * c, "heave": 0.15 * d} for a, b, c, d in ways]
    clip = write_clip(tmp_path / "a.mp4", map(scene.frame, poses))
    found = basin("camera", clip, "--charuco", "7x5", "--out", tmp_path / "c.yml", "--json").json
    assert (found["focal_px"][0], found["distortion"][0]) == (
        pytest.approx(800, rel=0.01),
        pytest.approx(-0.25, abs=0.04),
    )


def test_a_printed_board_is_opencvs_own_at_true_size(basin, tmp_path):
    (tmp_path / "b.toml").write_text(BOARD.replace("0.16", "0.06").replace("0.04", "0.02"))
    assert basin("board", tmp_path / "b.toml", "--out", tmp_path / "b.pdf", "--json").json["papers"] == ["A4"]
    page = PdfReader(tmp_path / "b.pdf").pages[0]
    image, corners = np.full((210 * 4, 297 * 4), 255, np.uint8), []

    def draw(operator, numbers, matrix, _):
        points = np.array(numbers, dtype=float).reshape(-1, 2) if operator in (b"m", b"l", b"re") else np.empty((0, 2))
        points = np.cumsum(points, axis=0) if operator == b"re" else points
        corners.extend((points @ np.reshape(matrix, (3, 2))[:2] + matrix[4:]) * 25.4 / 72 * [4, -4] + [0, 210 * 4])
        if operator == b"f":
            (x0, y0), (x1, y1) = np.rint([np.min(corners, axis=0), np.max(corners, axis=0)]).astype(int)
            image[y0:y1, x0:x1] = 0
            corners.clear()

    page.extract_text(visitor_operand_before=draw)
    found = find_markers(image, "DICT_4X4_50")
    assert sorted(found) == list(range(6))
    assert (found[5][2] - found[0][0]) / 4 == pytest.approx([3 * 60 + 2 * 20, 2 * 60 + 20], abs=0.5)


def test_a_stream_is_filmed_on_the_clock_and_its_silence_is_told(tmp_path):
    class Stream(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.wfile.write(b"HTTP/1.0 200 OK\r\nContent-Type: multipart/x-mixed-replace; boundary=b\r\n\r\n")
            for n in range(40):
                jpeg = cv2.imencode(".jpg", np.full((48, 64, 3), 5 * n, np.uint8))[1].tobytes()
                self.wfile.write(
                    b"--b\r\nContent-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n%s\r\n" % (len(jpeg), jpeg)
                )
                time.sleep(0.02)

    with http.server.HTTPServer(("127.0.0.1", 0), Stream) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        camera = LiveCamera(f"http://127.0.0.1:{server.server_port}/")
        camera.begin(tmp_path / "videos/a.mkv", time.monotonic() - 100)
        until = time.monotonic() + 20
        while not camera.failure() and time.monotonic() < until:
            time.sleep(0.05)
        camera.end()
    frames = list(Video(tmp_path / "videos/a.mkv").frames())
    assert "fell silent" in camera.failure()
    assert len(frames) >= 25 and frames[0].time_s > 100 and frames[-1].time_s >= 100.75
    assert (np.diff([frame.image.mean() for frame in frames]) > 0).all()


def irregular(time_s):
    return sum(np.sin(f * time_s + f * f) for f in np.linspace(2, 3.5, 23))


def test_two_clocks_are_aligned_between_samples_despite_gaps():
    logger, own = np.arange(20_000) / 100, np.arange(1000) / 25
    seen = np.where((own > 10) & (own < 15), np.nan, irregular(own + 61.237) + 0.3)
    found = align(Channel("a", "deg", irregular(logger), logger), Channel("b", "deg", seen, own))
    assert (found.offset_s, found.mean_difference, found.rms_difference) == pytest.approx((61.237, 0.3, 0), abs=0.003)


@pytest.mark.parametrize(
    ("first", "other", "message"),
    [
        (irregular, lambda t: -irregular(t + 5), "opposite sign"),
        (irregular, lambda t: np.sin(9 * t), "not like"),
        (lambda t: np.sin(3 * t), lambda t: np.sin(3 * t), "several offsets"),
    ],
)
def test_an_unsure_alignment_is_refused(first, other, message):
    time_s = np.arange(2000) / 25
    with pytest.raises(RecordError, match=message):
        align(Channel("a", "deg", first(time_s), time_s), Channel("b", "deg", other(time_s[:1000]), time_s[:1000]))
