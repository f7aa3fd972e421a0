"""Hull files as people export them. The hull is a wedge-bowed prism whose volume is known by hand."""

import gzip

import numpy as np
import pytest
import trimesh

from survival import InputError, intact_stability, load_vessel
from survival.hull import files

PLAN = [(0, -10), (100, -10), (120, 0), (100, 10), (0, 10)]
AREA_M2 = 100 * 20 + 20 * 10


def prism(plan=PLAN):
    mesh = trimesh.convex.convex_hull([(x, y, z) for x, y in plan for z in (0, 12)])
    return mesh.subdivide().subdivide()


def part(mesh, kept):
    return trimesh.Trimesh(mesh.vertices, mesh.faces[kept], process=False)


def with_faces(mesh, corners):
    triangles = np.concatenate([mesh.triangles, corners])
    return trimesh.Trimesh(triangles.reshape(-1, 3), np.arange(3 * len(triangles)).reshape(-1, 3), process=False)


def half(closed):
    mesh = prism([(0, 0), (120, 0), (100, 10), (0, 10)])
    return mesh if closed else part(mesh, mesh.face_normals[:, 1] > -0.99)


def some_turned(mesh):
    faces = mesh.faces.copy()
    faces[::5] = faces[::5, ::-1]
    return trimesh.Trimesh(mesh.vertices, faces, process=False)


@pytest.fixture
def vessel(box, tmp_path):
    def loaded(content, name="hull.stl", **keys):
        data = content.export(file_type=name.rpartition(".")[2]) if hasattr(content, "export") else content
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return load_vessel(box(hull={"offsets" if name.endswith("csv") else "mesh": name, **keys}))

    return loaded


def assert_is_the_prism(vessel):
    upright = intact_stability(vessel, vessel.ship.condition[0])
    inertia_m4 = 100 * 20**3 / 12 + 20 * 20**3 / 48
    assert (vessel.hull.volume, upright.volume_m3) == pytest.approx((12 * AREA_M2, 5 * AREA_M2))
    assert upright.km_m == pytest.approx(2.5 + inertia_m4 / (5 * AREA_M2))
    assert upright.lcb_m == pytest.approx((2000 * 50 + 200 * (100 + 20 / 3)) / AREA_M2)
    assert vessel.spaces["Hold"].volume_m3 == pytest.approx(20 * 20 * 7)
    assert vessel.warnings == ()


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("form", ["stl", "stl_ascii", "obj", "ply"])
def test_each_format_is_known_by_its_content(vessel, form, packed):
    data = prism().export(file_type=form)
    data = data.encode() if isinstance(data, str) else data
    assert_is_the_prism(vessel(gzip.compress(data) if packed else data, "hull.dat"))


def test_an_obj_with_polygons_groups_normals_and_materials(vessel):
    lines = ["mtllib absent.mtl", "o hull", "vn 0 0 1", "vt 0 0"] + [f"v {x} {y} {z}" for z in (0, 12) for x, y in PLAN]
    lines += ["g shell", "usemtl steel"]
    lines += ["f " + " ".join(f"{n}/1/1" for n in (i + 1, (i + 1) % 5 + 1, (i + 1) % 5 + 6, i + 6)) for i in range(5)]
    lines += ["g ends", "f 5//1 4//1 3//1 2//1 1//1", "f -5 -4 -3 -2 -1", "v 0 0 0"]
    assert_is_the_prism(vessel("\r\n".join(lines), "hull.obj"))


@pytest.mark.parametrize(
    "change",
    [
        str.upper,
        lambda s: s.replace("\n", "\r\n"),
        lambda s: s.replace("\n", "\r"),
        lambda s: s.replace("solid", "solid vertex 1"),
    ],
    ids=range(4),
)
def test_a_text_stl_in_any_style_and_in_many_blocks(vessel, monkeypatch, change):
    monkeypatch.setattr(files, "BLOCK_BYTES", 1001)
    assert_is_the_prism(vessel(change(prism().export(file_type="stl_ascii"))))


def test_a_binary_stl_may_begin_with_solid(vessel):
    assert_is_the_prism(vessel(b"solid facet".ljust(80) + prism().export(file_type="stl")[80:]))


@pytest.mark.parametrize(
    ("spoil", "told"),
    [
        (lambda m: m, "welded"),
        (lambda m: part(m, m.face_normals[:, 2] < 0.5), "capped the open deck at z = 12 m"),
        (lambda m: trimesh.Trimesh(m.vertices, m.faces[:, ::-1]), "outside out"),
        (some_turned, "faced the other way"),
        (lambda m: with_faces(m, m.triangles[:7]), "dropped 7 doubled faces"),
        (lambda m: with_faces(m, [[(5, 40, 3), (6, 40, 3), (5, 41, 3)]]), "dropped 1 stray faces"),
        (lambda m: part(m, np.arange(len(m.faces)) != 40), "filled 1"),
        (lambda m: m + trimesh.creation.box(bounds=[(5, -1, 1), (9, 1, 3)]), "joined 2 separate bodies"),
        (lambda _: half(closed=True), "mirrored"),
        (lambda _: half(closed=False), "mirrored"),
        (lambda _: part(h := half(closed=False), h.face_normals[:, 2] < 0.5).apply_scale([1, -1, 1]), "capped"),
    ],
    ids=range(11),
)
def test_a_repair_gives_the_sound_hull_and_is_told(vessel, spoil, told):
    mended = vessel(spoil(prism()))
    assert_is_the_prism(mended)
    assert told in "; ".join(mended.repairs)


def test_millimetres_z_down_and_another_origin(vessel):
    mesh = prism().apply_translation([-60, 0, -5]).apply_scale([1000, -1000, -1000])
    assert_is_the_prism(vessel(mesh, unit="mm", z_axis="down", shift=[60, 0, 5]))


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        (lambda m: m.apply_scale([1.3, 1, 1]), "156 m long, and lpp is 120 m"),
        (lambda m: m.apply_scale([1, 1.2, 1]), "24 m wide, and breadth is 20 m"),
        (lambda m: m.apply_translation([-40, 0, 0]), "aft perpendicular"),
        (lambda m: m.apply_translation([0, 0.5, 0]), "not symmetric"),
    ],
    ids=range(4),
)
def test_a_doubtful_hull_is_warned_of(vessel, change, warning):
    assert warning in "; ".join(vessel(change(prism())).warnings)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda m: part(m, m.face_normals[:, 0] > -0.99), "hole 20 m across near x = 0"),
        (lambda m: part(m, m.face_normals[:, 2] > -0.5), "Is z_axis right"),
        (lambda m: m.export(file_type="stl")[:-500], "not a whole STL"),
        (lambda m: m.export(file_type="stl_ascii")[:-500], "cut off"),
        (lambda m: m.export(file_type="stl_ascii").replace("vertex 0.0", "vertex nan", 1), "not numbers"),
        (lambda m: gzip.compress(m.export(file_type="stl"))[:-50], "cannot be read"),
        (lambda _: b"", "not a whole STL"),
        (lambda _: b"ply\nformat ascii 1.0\nelement face 2000001\nend_header\n", "the limit is 2,000,000"),
    ],
    ids=range(8),
)
def test_what_cannot_be_closed_or_read_is_refused(vessel, content, message):
    with pytest.raises(InputError, match=message):
        vessel(content(prism()))


def test_a_file_that_unpacks_beyond_the_limit_is_refused(vessel, monkeypatch):
    monkeypatch.setattr(files, "MOST_BYTES", 1 << 20)
    with pytest.raises(InputError, match="more than 1 MB"):
        vessel(gzip.compress(bytes(2 << 20)))


GRID = "x,0,4.5,12\n0,10,10,10\n100,10,10,10\n120,0,0,0\n"


@pytest.mark.parametrize(
    "text",
    [
        GRID,
        "Lines plan, čl. 3\n# metres\n" + GRID + ",,,\n",
        GRID.replace(",", ";").replace(".", ","),
        GRID.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        "X [m] Z [m] Y [m]\nm m m\n120 0 0\n120 12 0\n100 12 10\n100 0 10\n0 0 10\n0 12 10\n",
    ],
    ids=range(5),
)
def test_a_table_of_offsets(vessel, text):
    assert_is_the_prism(vessel(text, "lines.csv"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("100,10,10", "100,10,1O", "line 3: '1O' is not a number"),
        ("100,10,10", "100,10", "line 3: there are 2 values for 3 waterlines"),
        ("100,10", "0,10", "station 0 is given twice"),
        ("100,10", "100,-10", "negative"),
        ("x,0,4.5,12\n", "", "heading"),
        ("x,0,4.5", "x,0,WL2", "line 1: 'WL2' is not a number"),
    ],
)
def test_a_mistake_in_the_offsets_is_named(vessel, old, new, message):
    with pytest.raises(InputError, match=message):
        vessel(GRID.replace(old, new), "lines.csv")


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ({"x": [69, 80], "z": [0, 7]}, "'Hold' and 'Next' overlap by 140 m³"),
        ({"boxes": [{"x": [10, 20]}, {"x": [55, 56], "y": [0, 1], "z": [0, 1]}]}, "overlap by 1 m³"),
        ({"x": [130, 140]}, "'Next' lies outside the hull.* x 0 to 120, y -10 to 10, z 0 to 12 m"),
    ],
)
def test_compartments_may_touch_but_not_overlap(box, second, message):
    hold = {"name": "Hold", "x": [50, 70], "z": [0, 7]}
    assert len(load_vessel(box(compartment=[hold, {"name": "Next", "x": [70, 80]}])).spaces) == 2
    with pytest.raises(InputError, match=message):
        load_vessel(box(compartment=[hold, {"name": "Next", **second}]))


def test_the_boxes_of_one_compartment_count_once(box):
    vessel = load_vessel(box(compartment=[{"name": "L", "boxes": [{"x": [0, 10], "z": [0, 2]}, {"x": [0, 4]}]}]))
    assert vessel.spaces["L"].volume_m3 == pytest.approx(20 * (10 * 2 + 4 * 10))
