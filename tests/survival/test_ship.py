import pytest

from survival import InputError, load_ship
from survival.modeltest.conformity import check_setting, starting_heel
from survival.modeltest.methods import ORIGINAL, REVISED

SHIP = """format = 1
name = "Čiovo"
[particulars]
lpp = 120
breadth = 20.0
[heeling_moments]
passengers = 700
survival_craft = 900
wind = 400
[[condition]]
name = "Full"
displacement = 10000
kg = 8.0
[[damage]]
name = "Aft"
side = "port"
x = [45.0, 51.0]
[[damage.stated]]
condition = "Full"
draught = 6.0
residual_freeboard = -0.1
heel = [0, 10, 20]
gz = [0.0, 0.2, 0.0]
"""


@pytest.fixture
def load(tmp_path):
    def loaded(old="", new="", encoding="utf-8"):
        (tmp_path / "ship.toml").write_bytes(SHIP.replace(old, new).encode(encoding))
        return load_ship(tmp_path / "ship.toml")

    return loaded


@pytest.mark.parametrize(("name", "lpp"), [("box-roro", 120), ("dtmb5415", 142)])
def test_the_reference_ships_load(shared, name, lpp):
    assert load_ship(shared / "cases" / name / "ship.toml").particulars.lpp == lpp


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_a_file_saved_by_windows_is_the_same_ship(load, encoding):
    assert load("\n", "\r\n", encoding) == load()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("breadth", "bredth", r"unknown key 'bredth' in \[particulars\]; did you mean 'breadth'"),
        ("draught =", "draft =", r"'draft' in \[\[damage.stated\]\] number 1; did you mean 'draught'"),
        ("kg = 8.0", "", r"\[\[condition\]\] number 1: 'kg' is missing"),
        ("lpp = 120", "lpp = -1", "lpp = -1 .* greater than 0"),
        ("lpp = 120", "lpp = nan", "lpp = nan"),
        ("lpp = 120", "lpp = true", "lpp = True"),
        ("lpp = 120", 'lpp = "120"', "lpp = '120' .* number"),
        ("lpp = 120", "lpp = 120,5", "not valid TOML.* line 4"),
        ("format = 1", "format = 2", "format = 2"),
        ("format = 1", "", "must begin with"),
        ('"port"', '"left"', "side = 'left'.*'port' or 'starboard'"),
        ("[45.0, 51.0]", "[51.0, 45.0]", "greater than the one before"),
        ("0.2, 0.0]", "0.2]", "gz has 2 values and heel has 3"),
        ('condition = "Full"', 'condition = "Ful"', "did you mean 'Full'"),
        ("kg = 8.0", "kg = " + "[" * 5000, "nested too deeply|not valid TOML"),
    ],
    ids=range(15),
)
def test_a_mistake_is_named(load, old, new, message):
    with pytest.raises(InputError, match=message):
        load(old, new)


def test_a_code_page_is_not_guessed(load):
    with pytest.raises(InputError, match=r"line 2.*UTF-8"):
        load(encoding="cp1250")


@pytest.mark.parametrize(
    ("change", "method", "existing", "expected_deg"),
    [
        ((), REVISED, False, 2.5),  # a lever of 500/10000 m on a slope of 0.02 m to the degree
        (("wind = 400", "wind = 850"), REVISED, False, 1),
        ((), REVISED, True, 1),
        ((), ORIGINAL, False, 1),
        (("[0.0, 0.2", "[-0.05, 0.2"), REVISED, False, 4),
        (("[0.0, 0.2", "[-0.05, 0.2"), REVISED, True, 3),
        (("[0.0, 0.2", "[-0.05, 0.2"), ORIGINAL, False, 2),
    ],
)
def test_starting_heel(load, change, method, existing, expected_deg):
    ship = load(*change)
    heel_deg, finding = starting_heel(ship, ship.condition[0], ship.damage[0], method=method, existing_ship=existing)
    assert (heel_deg, finding.met) == (pytest.approx(expected_deg), True)


def test_a_starting_heel_without_its_inputs_is_not_shown(load):
    ship = load("displacement = 10000", "draught = 5")
    _, finding = starting_heel(ship, ship.condition[0], ship.damage[0], method=REVISED, existing_ship=False)
    assert finding.status == "not shown"


@pytest.mark.parametrize(
    ("change", "options", "not_met"),
    [
        ((), {}, []),
        ((), {"scale": 40.1}, ["Model's Lpp", "Scale factor"]),
        ((), {"depth_m": 0.99}, ["Basin's depth"]),
        ((), {"width_m": 4.99}, ["Basin's width"]),
        (("45.0, 51.0", "44.9, 51.0"), {}, ["Distance from midships, nearest case"]),
        (("45.0, 51.0", "99.0, 105.0"), {}, ["Distance from midships, nearest case"]),
        (
            ("45.0, 51.0", "99.1, 105.0"),
            {},
            ["Distance from midships, nearest case", "Distance from midships, furthest case"],
        ),
    ],
)
def test_model_basin_and_cases_on_their_limits_and_beyond(load, change, options, not_met):
    ship = load(*change)
    usual = {"method": REVISED, "hs_m": 4, "scale": 40, "depth_m": 1, "width_m": 5}
    assert [f.subject for f in check_setting(ship, ship.damage, **usual | options) if not f.met] == not_met
