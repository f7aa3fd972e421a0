"""One camera's video of a run: any frame of it, and whatever of it a browser can play."""

from pathlib import PurePosixPath

from nicegui import background_tasks, ui

from basin.assessment.footage import Footage
from basin.assessment.statement import footage_in_words
from basin.console.files import PLAYABLE
from basin.console.overview import Version
from basin.console.pages.page import Page, address_of, plain_button
from basin.console.pages.parts import box, card, download
from basin.console.pictures import Picture
from basin.console.review import still_of


class Screen:
    def __init__(self, page: Page, version: Version, footage: Footage, time_s: float | None) -> None:
        self._page, self._version, self._footage = page, version, footage
        self._wanted_s = 0.0
        with card(f"Video '{footage.camera}'"):
            self._frame = box("film")
            self._caption = ui.label()
            with box("line"):
                for label, file in (("Play the clip", footage.clip), ("Play the video", footage.file)):
                    if file and PurePosixPath(file).suffix in PLAYABLE:
                        plain_button(label, lambda file=file: self._play(file))
                if footage.file:
                    download("Download the video", footage.file)
            ui.label(f"At model scale: {footage_in_words(footage).partition(': ')[2]}").classes("faint")
        background_tasks.create(self.show(time_s or 0.0))

    async def show(self, time_s: float) -> None:
        self._wanted_s = time_s
        picture = await self._page.read(still_of, self._version, self._footage, time_s)
        if self._frame.is_deleted or time_s != self._wanted_s:
            return
        picture = Picture("", picture) if isinstance(picture, str) else picture
        self._caption.text = picture.caption
        with self._frame.clear():
            if picture.source:
                ui.element("img").props("alt=''").props["src"] = picture.source

    def _play(self, file: str) -> None:
        self._caption.text = "At the model's own speed"
        with self._frame.clear():
            ui.element("video").props("controls autoplay muted").props["src"] = address_of(file)
