"""One run file from the records of one run or one wave calibration."""

import json
import math
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from acquisition import Channel, Record, RecordError
from acquisition.record import Attribute
from acquisition.run import Run
from basin import __version__
from basin.archive import checks
from basin.archive.mapping import Mapping
from basin.archive.signals import Clock, Mapped, map_signals
from basin.archive.trains import Trains
from basin.archive.window import Window, arrival_at, still_water, window_in
from basin.campaign.channels import Role
from basin.campaign.folder import Campaign
from basin.campaign.programme import Case
from basin.campaign.store import RUN, WAVES
from basin.clock import utc_now
from survival.modeltest.methods import Sea


@dataclass(frozen=True, kw_only=True)
class Order:
    """What all files of one command share. A calibration has no `case`."""

    campaign: Campaign
    mapping: Mapping
    mapping_text: str
    case: Case | None
    seed: int | None
    trains: dict[Sea, Trains]


@dataclass
class Built:
    """`warnings` are for the person who imports it."""

    sea: Sea
    run: Run
    warnings: list[str] = field(default_factory=list)


def build(order: Order, records: dict[Path, Record], hashes: dict[Path, str], *, name: str, new_train: str) -> Built:
    campaign, mapping, case = order.campaign, order.mapping, order.case
    mapped, clock = map_signals(mapping, records, scale=campaign.scale)
    probes = sorted((each for each in mapped if each.given.role == Role.WAVE), key=lambda m: m.given.position_m or 0)
    near = probes[0].channel if probes else None
    roll = next((each.channel for each in mapped if each.given.role == Role.ROLL), None)
    if roll:
        checks.require_upright_start(roll)
    found = checks.rough_sea(near, scale=campaign.scale)
    sea = checks.sea_of(case.seas if case else list(order.trains), found, mapping.sea)
    checks.require_plausible(found, sea, scale=campaign.scale)

    tp_s, trains = sea.tp_s / math.sqrt(campaign.scale), order.trains[sea]
    arrival = arrival_at(near, tp_s=tp_s) if near else None
    waves = Window(arrival.start_s, arrival.end_s) if arrival else _whole(near or mapped[0].channel)
    window = _window(order, clock, waves, near if arrival else None, tp_s)
    if not (roll and checks.passes_limit(roll)):  # a capsize can end a record at any time
        _require_overlap(window, waves, roll, clock)
    named = trains.name(trains.waves_of(near, waves.start_s, waves.end_s), seed=order.seed, unused=new_train)
    attributes: dict[str, Attribute] = {
        "name": name,
        "kind": RUN if case else WAVES,
        "status": "imported",
        "simulated": campaign.facility.is_virtual or any(r.attributes.get("simulated") for r in records.values()),
        "software": f"roro-basin {__version__}",
        "imported_utc": utc_now(),
        "method": campaign.method.name,
        "scale": campaign.scale,
        "train": named.train,
        "train_from": named.how,
        **({"seed": int(named.train)} if named.train.isdecimal() else {}),
        "sea": sea.name,
        "nominal_hs_m": sea.hs_m,
        "nominal_tp_s": sea.tp_s,
        "gamma": sea.gamma,
        "window_start_s": window.start_s,
        "window_end_s": window.end_s,
        "window_from": _source_of_window(mapping, found=arrival is not None),
        "waves_start_s": waves.start_s,
        "waves_end_s": waves.end_s,
        "original_origin": clock.origin_s,
    }
    originals = [{"name": path.name, "sha256": digest} for path, digest in hashes.items()]
    texts = {**campaign.texts, "mapping.toml": order.mapping_text, "originals.json": json.dumps(originals)}
    warnings = [
        f"{path.name}: {note}" for path, record in records.items() for note in record.notes if "scale" not in note
    ]
    warnings += checks.health(mapped)
    if case and roll:
        attributes |= {"case": case.name, "damage_side": case.damage.side}
        if still := still_water(roll, near, arrival, scale=campaign.scale) if near and arrival else None:
            attributes |= {"still_start_s": still.start_s, "still_end_s": still.end_s}
        elif mapping.starting_heel_deg is None:
            warnings.append("no still water was found before the waves; the mapping can give starting_heel_deg")
        elif checks.bears_out(roll, case.damage.sign * mapping.starting_heel_deg, scale=campaign.scale):
            attributes["declared_roll_deg"] = case.damage.sign * mapping.starting_heel_deg
        else:
            warnings.append(
                "its roll does not begin at starting_heel_deg, which is not used. Check roll's unit and sign; "
                "if it was zeroed at a heel, give that as add"
            )
    else:
        texts["probe_delays_s.json"] = json.dumps(_delays_s(order, probes, window, trains, tp_s))
    run = Run(attributes=attributes, signals={each.name: each.signal for each in mapped}, texts=texts)
    return Built(sea, run, warnings)


def _source_of_window(mapping: Mapping, *, found: bool) -> str:
    if mapping.start_s is not None or mapping.end_s is not None:
        return "stated"
    return "found from the waves" if found else "taken as the whole record"


def _whole(channel: Channel) -> Window:
    return Window(float(channel.times[0]), float(channel.times[-1]) + 1 / channel.rate_hz)


def _window(order: Order, clock: Clock, waves: Window, near: Channel | None, tp_s: float) -> Window:
    mapping, campaign = order.mapping, order.campaign
    if mapping.start_s is None and mapping.end_s is None:
        planned = next(iter(campaign.cases[0].trains.values()))[0]
        return window_in(waves, near, planned_s=planned.period_s, tp_s=tp_s)
    start_s = waves.start_s if mapping.start_s is None else float(clock(mapping.start_s))
    end_s = waves.end_s if mapping.end_s is None else float(clock(mapping.end_s))
    return Window(start_s, end_s)


def _require_overlap(window: Window, waves: Window, roll: Channel | None, clock: Clock) -> None:
    if not max(window.start_s, waves.start_s) < min(window.end_s, waves.end_s):
        first_s, last_s = (each / clock.factor + clock.origin_s for each in (waves.start_s, waves.end_s))
        raise RecordError(f"the window holds none of its waves, which run from {first_s:.6g} to {last_s:.6g} s")
    if roll and not (roll.times[0] < window.end_s and window.start_s < roll.times[-1]):
        raise RecordError("its roll was not recorded at the time of its waves: check offset_s in the mapping")


def _delays_s(order: Order, probes: list[Mapped], window: Window, trains: Trains, tp_s: float) -> dict[str, float]:
    """Each probe's window is as long as the first's, and lies in the middle of its own waves."""
    spans = {}
    for probe in probes:
        arrival = arrival_at(probe.channel, tp_s=tp_s)
        spans[probe] = Window(arrival.start_s, arrival.end_s) if arrival else _whole(probe.channel)
    for one, other in pairwise(probes):
        waves = [trains.waves_of(each.channel, spans[each].start_s, spans[each].end_s) for each in (one, other)]
        if waves[0] is not None and waves[1] is not None and trains.compare(waves[0], waves[1]).different:
            raise RecordError(
                f"'{one.given.name}' in {one.path.name} and '{other.given.name}' in {other.path.name} do not show "
                "the same train"
            )
    delays_s = {}
    for probe in probes[1:] if order.mapping.start_s is None and order.mapping.end_s is None else ():
        own, whole = spans[probe], _whole(probe.channel)
        middle_s = (own.start_s + own.end_s - window.start_s - window.end_s) / 2
        delays_s[probe.name] = max(min(middle_s, whole.end_s - window.end_s), whole.start_s - window.start_s)
    return delays_s
