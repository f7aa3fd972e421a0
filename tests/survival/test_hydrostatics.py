"""The intact ship against closed forms and the reference hulls."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from manifold3d import Manifold

from survival import InputError, intact_stability, load_vessel
from survival.hull.mesh import Mesh
from survival.hydrostatics.body import Body
from survival.hydrostatics.intact import KN_HEELS_DEG, hydrostatic_table

BM = 20**2 / (12 * 5)


def intact(path):
    vessel = load_vessel(path)
    return intact_stability(vessel, vessel.ship.condition[0])


def wall_sided(heel_deg, gm_m):
    heel = np.radians(heel_deg)
    return np.sin(heel) * (gm_m + BM / 2 * np.tan(heel) ** 2)


def test_a_box_has_the_textbook_table_and_cross_curves(box):
    (row,) = hydrostatic_table(load_vessel(box()), np.array([-1.0, 5.0, 13.0]))
    assert (row.displacement_t, row.lcb_m, row.kb_m, row.lcf_m, row.km_m) == pytest.approx(
        (12300, 60, 2.5, 60, 2.5 + BM)
    )
    assert (row.kml_m, row.tpc_t_per_cm, row.mct_t_m_per_cm) == pytest.approx((242.5, 24.6, 12300 * 240 / 12000))
    assert row.kn_m[:5] == pytest.approx(wall_sided(KN_HEELS_DEG[:5], 2.5 + BM))


def test_gz_follows_the_wall_sided_formula_until_the_bilge_emerges(box):
    ship = intact(box())
    assert ship.heel_deg.tolist() == list(range(61))
    assert ship.gz_m[:27] == pytest.approx(wall_sided(np.arange(27), 2.5 + BM - 8), abs=1e-8)


def test_a_ship_with_negative_gm_lolls_to_the_textbook_angle(box):
    ship = intact(box(kg=2.5 + BM + 0.2))
    assert (ship.gm_m, ship.equilibrium_deg) == pytest.approx(
        (-0.2, np.degrees(np.arctan(np.sqrt(0.4 / BM)))), abs=1e-3
    )


def test_weights_with_a_free_surface_give_draught_trim_and_heel(box):
    weights = [
        {"name": "Lightship", "mass": 10000, "x": 60, "z": 8.5},
        {"name": "Fuel", "mass": 2300, "x": 55, "y": 0.1, "z": 2, "free_surface_moment": 1230},
    ]
    ship = intact(box(condition=[{"name": "Listed", "weights": weights}]))
    kg_m = (85000 + 4600) / 12300
    assert (ship.draught_m, ship.kg_m, ship.free_surface_m) == pytest.approx((5, kg_m, 0.1))
    assert ship.trim_m == pytest.approx(120 * (2300 * 5 / 12300) / (242.5 - kg_m - 0.1), rel=1e-4)
    assert ship.gm_m == pytest.approx(2.5 + BM - kg_m - 0.1, abs=0.003)
    assert ship.equilibrium_deg == pytest.approx(-np.degrees(230 / 12300 / ship.gm_m), rel=1e-3)


def test_a_condition_by_draught_and_trim_is_that_by_its_displacement_and_lcg(box):
    first = intact(box(condition=[{"name": "A", "draught": 5, "trim": 2, "kg": 8}]))
    second = intact(box(condition=[{"name": "B", "displacement": 12300, "lcg": first.lcg_m, "kg": 8}]))
    assert first.lcb_m == pytest.approx(60 - 2 * 120 / (12 * 5))
    assert (second.draught_m, second.trim_m) == pytest.approx((5, 2))


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        ({"displacement": 30000, "lcg": 60}, "sinks: the whole hull carries only 29520 t"),
        ({"displacement": 20000, "lcg": 110}, "finds no trim"),
        ({"draught": 12.5}, "not within the hull"),
        ({"displacement": 12000}, "needs lcg"),
    ],
)
def test_a_ship_that_cannot_float_gets_no_curve(box, condition, message):
    with pytest.raises(InputError, match=message):
        intact(box(condition=[{"name": "Heavy", "kg": 8, **condition}]))


# In steps, since the boolean cut snaps a plane that all but lies on a face.
@given(st.integers(-180, 180), st.integers(-90, 90), st.integers(-90, 90), st.sampled_from([12, 160]))
def test_the_volume_below_any_plane_is_that_of_a_boolean_cut(heel_deg, trim_deg, level_cm, segments):
    heel, trim, level = np.radians(heel_deg), np.radians(trim_deg), level_cm / 100
    solid = Manifold.sphere(1, segments).scale((3, 1, 1.2)) - Manifold.cube((1, 2, 2))
    mesh = solid.to_mesh64()
    up = np.array([np.sin(trim), np.cos(trim) * np.sin(heel), np.cos(trim) * np.cos(heel)])
    body = Body.of(Mesh(np.array(mesh.vert_properties), np.array(mesh.tri_verts, dtype=int)))
    assert body.below(up[None], np.array([level])).volume[0] == pytest.approx(
        solid.trim_by_plane(tuple(-up), -level).volume(), abs=1e-7
    )


def test_dtmb_5415_agrees_with_the_reference_within_a_millimetre(shared):
    vessel = load_vessel(shared / "cases/dtmb5415/ship.toml")
    expected = json.loads((shared / "cases/dtmb5415/expected.json").read_text())
    design, loaded = (intact_stability(vessel, condition) for condition in vessel.ship.condition)
    assert design.volume_m3 == pytest.approx(expected["Design draught"].pop("volume_m3"), abs=0.01)
    assert {key: getattr(design, key) for key in expected["Design draught"]} == pytest.approx(
        expected["Design draught"], abs=1e-3
    )
    assert loaded.gz_m[::5] == pytest.approx(expected["8635 t"]["gz_m"], abs=1e-3)
    assert vessel.warnings == ()


@pytest.fixture
def public(shared, box):
    def loaded(name, particulars, draught, **keys):
        hull = {"mesh": (shared / "data/hulls" / name).as_posix(), **keys}
        return load_vessel(box(hull=hull, particulars=particulars, draught=draught, kg=0.0, compartment=None))

    return loaded


def test_the_repaired_ro_pax_has_its_stated_hydrostatics(public):
    vessel = public("ropax_repaired_zup.stl", {"lpp": 170, "breadth": 27}, 6.5)
    ship = intact_stability(vessel, vessel.ship.condition[0])
    assert ship.volume_m3 == pytest.approx(15891.46, abs=0.01)
    assert (ship.lcb_m, ship.kb_m, ship.km_m) == pytest.approx((74.165, 3.7807, 15.6586), abs=5e-4)
    assert "symmetric" not in "".join(vessel.warnings)


def test_the_ro_pax_with_a_piece_missing_is_not_symmetric(public):
    assert "not symmetric" in "".join(public("ROPAX1.stl", {"lpp": 170, "breadth": 27}, 6.5, z_axis="down").warnings)


def test_the_wigley_hull_is_mended_and_has_its_volume(public):
    vessel = public("wigley.stl.gz", {"lpp": 1, "breadth": 0.1}, 0.0625, shift=[0.5, 0, 0.0625])
    assert intact_stability(vessel, vessel.ship.condition[0]).volume_m3 == pytest.approx(0.00276892, abs=1e-8)
    assert all(told in "; ".join(vessel.repairs) for told in ("8 doubled faces", "capped the open deck", "outside out"))
