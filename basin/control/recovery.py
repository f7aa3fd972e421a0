"""What every command on a campaign does first, in case the last one was killed."""

from contextlib import ExitStack, suppress
from pathlib import Path

from basin.campaign.facility import Facility
from basin.campaign.folder import FACILITY, Campaign, load_campaign
from basin.campaign.locks import InUseError, Playing, campaign_held
from basin.campaign.store import JOURNAL, Store
from basin.clock import RealClock
from basin.control.people import Desk, Display
from basin.control.stopping import emergency, interrupts_held
from survival.inputs import parse, read_text

LEFT_PLAYING = "The last command ended without stopping the flap. It has been stopped, and the stop read back."


def open_campaign(root: Path, display: Display) -> Campaign:
    stop_abandoned_flap(root, display)
    return load_campaign(root)


def stop_abandoned_flap(root: Path, display: Display) -> None:
    """No instrument is contacted unless this computer started it, and its signal may not be over.

    If the stop fails the alarm is raised and the command goes on; the next one tries again.
    """
    if not (playing := Playing(root)).may_be():
        return
    from basin.control.rig import open_wavemaker

    try:
        with interrupts_held(Desk()), campaign_held(root), ExitStack() as stack:
            facility = parse(read_text(root / FACILITY), Facility, source=root / FACILITY)
            open_wavemaker(stack, facility, RealClock()).stop()
            playing.clear()
    except InUseError:  # whoever holds it has it in hand
        return
    except Exception as error:
        display.say(f"Warning: {emergency(display, error)}")
    else:
        display.say(LEFT_PLAYING)


def recover_if_free(root: Path, display: Display) -> None:
    """For commands that only read. A journal that is in use, or cannot be finished here, is left as it is."""
    if any(root.glob(f"*/*{JOURNAL}")):
        with suppress(InUseError, OSError), campaign_held(root):
            Store(root, None).recover(display.say)
