"""A facility with fewer channels, for tests that are quicker without them."""

import re

ARRAY = ("array_1", "array_2", "array_3")


def drop_channels(facility, *names):
    text = facility.read_text(encoding="utf-8")
    for name in names:
        text, count = re.subn(rf'\[\[channel]].*\nname = "{name}"\n(.+\n)+', "", text)
        assert count == 1, name
    facility.write_text(text, encoding="utf-8")
