"""A first mapping, from the first run's files. What they do not say is left for the user to fill in."""

import json
import os
import re
from pathlib import Path

from acquisition import Channel, Record, units
from basin.assessment.choice import likely
from basin.campaign.channels import JUDGED_ROLES, Role
from basin.campaign.folder import Campaign

MOST_LISTED = 100
_SIGNS = {
    Role.ROLL: "-1 if the file's roll is positive to port",
    Role.HEAVE: "-1 if the file's heave is positive downwards",
    Role.PITCH: "-1 if the file's pitch is positive by the head",
    Role.DRIFT: "-1 if the file's drift is positive towards the flap",
}


def draft_mapping(campaign: Campaign, records: dict[Path, Record], *, calibration: bool) -> str:
    scales = {each.attributes.get("scale") for each in records.values()}
    stated = scales.pop() if len(scales) == 1 else None
    lines = [
        f"# How basin import reads files like {', '.join(_quoted(path.name) for path in records)}.",
        "# This is a draft: check each role, and fill in the lines marked NEEDED.",
        "format = 1",
        f"scale = {stated:g}"
        if stated in (1, campaign.scale)
        else f"# scale = {campaign.scale:g}    # NEEDED: 1 in its place if the files have been converted to full scale",
    ]
    if not calibration:
        lines += [
            f"case = {_quoted(campaign.cases[0].name)}"
            if len(campaign.cases) == 1
            else f"# case = {_quoted(campaign.cases[0].name)}    # NEEDED, or --case: "
            + " or ".join(_quoted(case.name) for case in campaign.cases),
            "# starting_heel_deg = 2.0    # towards the damage; only if the files do not begin in still water",
        ]
    lines += [
        "# start_s = 30.0    # the test proper, without the ramps; else it is found from the waves",
        "# end_s = 315.0",
    ]
    taken: set[Role] = set()
    unused = []
    patterns = _patterns(list(records))
    for path, record in records.items():
        roles = _roles(record, taken, calibration)
        for channel in record.channels:
            if role := roles.get(channel):
                several = calibration or list(roles.values()).count(Role.WAVE) > 1
                lines += ["", *_table(channel, role, patterns.get(path), placed=several)]
            else:
                unused.append(["", *(f"# {line}" for line in _table(channel, None, patterns.get(path), placed=False))])
    if unused:
        roles_told = ", ".join(JUDGED_ROLES)
        lines += ["", f'# These are left out. The roles are {roles_told}; and "{Role.OTHER}", which is only kept.']
    return "\n".join([*lines, *(line for table in unused[:MOST_LISTED] for line in table)]) + "\n"


def _quoted(text: str) -> str:
    return json.dumps("".join(letter if letter.isprintable() else " " for letter in text), ensure_ascii=False)


def _roles(record: Record, taken: set[Role], calibration: bool) -> dict[Channel, Role]:
    """Of two channels that could each be the roll, neither is picked."""
    roles: dict[Channel, Role] = {}
    for role in [Role.WAVE] if calibration else JUDGED_ROLES:
        named = [each for each in likely(record, role) if each not in roles]
        if role is Role.WAVE and not calibration:
            named = [each for each in named if each not in likely(record, Role.WAVE_AT_MODEL)]
        if role is Role.WAVE or (len(named) == 1 and role not in taken):
            roles |= dict.fromkeys(named, role)
            taken.update([role] * bool(named))
    return roles


def _table(channel: Channel, role: Role | None, files: str | None, *, placed: bool) -> list[str]:
    lines = ["[[channel]]", f"name = {_quoted(channel.name)}", f'role = "{role or Role.OTHER}"']
    lines += [f"files = {_quoted(files)}    # * is the part of the name that one run's files share"] if files else []
    if channel.unit and (role is None or units.measures(channel.unit, role.unit)):
        lines.append(f"unit = {_quoted(channel.unit)}")
    elif role:
        other = "rad" if role.unit == "deg" else "mm"
        lines.append(f'# unit = "{role.unit}"    # NEEDED: or "{other}"; the file does not say')
    lines += ["# rate_hz = 100    # NEEDED: the file has no time"] * (channel.time_s is None)
    if role is Role.WAVE:
        need = "NEEDED: " * placed
        lines.append(f"# position_m = 10.0    # {need}from the flap, in the tank; the model starts at the nearest")
    if role in _SIGNS:
        lines.append(f"sign = 1    # {_SIGNS[role]}")
    if role is Role.ROLL:
        lines.append(
            "# add = 0.0    # roll is from the true vertical: if it was zeroed at a heel, that heel to starboard"
        )
    if role:
        lines.append("offset_s = 0.0    # added to its time")
    return lines


def _patterns(paths: list[Path]) -> dict[Path, str]:
    """From the names of one run's files: the number that they all hold, or else how they all begin."""
    if len(paths) < 2:
        return {}
    numbers = [set(re.findall(r"\d+", path.stem)) for path in paths]
    shared = max(sorted(set.intersection(*numbers)), key=len, default="")
    if shared:
        found = {path: re.sub(rf"(?<!\d){shared}(?!\d)", "*", path.name, count=1) for path in paths}
    else:
        begin = os.path.commonprefix([path.stem for path in paths]).rstrip(" _-.")  # noqa: RUF071
        found = {path: "*" + path.name.removeprefix(begin) for path in paths} if begin else {}
    return found if len(set(found.values())) == len(paths) else {}
