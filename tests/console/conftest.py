import pytest
from fewer import ARRAY, drop_channels

from basin.campaign.starter import create_campaign


@pytest.fixture
def small(tmp_path):
    """A ship given by stated results, on a virtual tank with no array and no camera."""
    root = tmp_path / "small"
    create_campaign(root, example=False)
    text = (root / "facility.toml").read_text(encoding="utf-8").replace('address = ""', 'address = "virtual"')
    (root / "facility.toml").write_text(text.replace("rate_hz = 100", "rate_hz = 50"), encoding="utf-8")
    drop_channels(root / "facility.toml", *ARRAY)
    return root
