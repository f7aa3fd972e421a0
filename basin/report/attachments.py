"""The user's drawings, photographs and logo, as plain pictures of a size that a report can bear."""

import io
import re
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import typst
from PIL import Image, ImageOps

from basin.campaign.folder import REPORT_FILE, Campaign
from basin.report.chapter import Chapter
from basin.report.look import FONTS
from basin.report.pdf import Content
from survival import InputError

MOST_BYTES, MOST_PIXELS, MOST_PAGES = 100 << 20, 150_000_000, 60
DRAWING_PX, PHOTOGRAPH_PX, LOGO_PX = 2400, 1400, 700
_UTF_16 = (b"\xff\xfe", b"\xfe\xff")


def add_pictures(chapter: Chapter, campaign: Campaign, *kinds: str) -> None:
    """A drawing has the page's width, and photographs go two to a row."""
    for kind in kinds:
        is_document = kind in ("arrangement", "calculations")
        figures = [
            [name, each.caption + f" (page {number} of {len(names)})" * (len(names) > 1)]
            for each in campaign.report.picture
            if each.shows == kind
            for names in [
                pictures_of(chapter.content, campaign, each.file, DRAWING_PX if is_document else PHOTOGRAPH_PX)
            ]
            for number, name in enumerate(names, 1)
        ]
        if figures:
            chapter.parts.append({"kind": "figures", "columns": 1 if is_document else 2, "figures": figures})


def pictures_of(content: Content, campaign: Campaign, file: str, size_px: int) -> list[str]:
    """One for each of its pages."""
    path, place = campaign.root / file, f"{campaign.root / REPORT_FILE}: {file}"
    if not path.is_file():
        raise InputError(f"{place} is not in the campaign's folder")
    if path.stat().st_size > MOST_BYTES:
        raise InputError(f"{place} is larger than {MOST_BYTES >> 20} MB, which is the limit")
    try:
        return [content.picture(*_encoded(page, size_px)) for page in _pages(path.read_bytes(), size_px)]
    except InputError as error:
        raise InputError(f"{place} {error}") from None
    except (OSError, ValueError, RuntimeError, SyntaxError, Image.DecompressionBombError):
        raise InputError(f"{place} cannot be read as a PNG, JPEG, TIFF, SVG or PDF, or is damaged") from None


def _pages(data: bytes, size_px: int) -> Iterator[Image.Image]:
    if b"%PDF-" in data[:1024]:
        import pypdfium2

        with pypdfium2.PdfDocument(data) as document:
            if len(document) > MOST_PAGES:
                raise InputError(f"has {len(document)} pages; the limit is {MOST_PAGES}")
            for page in document:
                yield page.render(scale=min(3.0, size_px / max(page.get_size()))).to_pil()
    elif data.lstrip(b"\xef\xbb\xbf \r\n\t").startswith((b"<", *_UTF_16)):
        yield Image.open(io.BytesIO(_rendered_svg(data, size_px)))
    else:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            image = Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP"))
        pages = getattr(image, "n_frames", 1) if image.format == "TIFF" else 1
        if pages > MOST_PAGES:
            raise InputError(f"has {pages} pages; the limit is {MOST_PAGES}")
        for number in range(pages):
            image.seek(number)
            if image.width * image.height > MOST_PIXELS:
                raise InputError(f"has more than {MOST_PIXELS:,} pixels, which is the limit")
            image.draft("RGB", (size_px, size_px))
            yield ImageOps.exif_transpose(image)


def _svg_text(data: bytes) -> str:
    """What cannot be drawn is refused, rather than left out of a drawing that someone will approve."""
    named = re.match(rb"[^>]*encoding=[\"']([\w-]+)", data[:200])
    try:
        text = data.decode("utf-16" if data.startswith(_UTF_16) else named[1].decode() if named else "utf-8")
    except LookupError:
        raise ValueError from None
    if "<foreignObject" in text and "<switch" not in text:
        raise InputError("has labels in HTML (foreignObject), which would be lost; save it as PDF or PNG")
    if re.search(r"""<image\b[^>]{0,2000}href=["'](?!data:)""", text):
        raise InputError("links to another picture; embed that, or save it as PDF or PNG")
    return re.sub(r"^\s*<\?xml[^>]*>", "", text.lstrip("\ufeff"))


def _rendered_svg(data: bytes, size_px: int) -> bytes:
    """In a folder of its own, so that it can draw in no other file."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "picture.svg").write_text(_svg_text(data), encoding="utf-8")
        Path(folder, "page.typ").write_text(
            "#set page(width: auto, height: auto, margin: 0pt)\n"
            '#context { let (width, height) = measure(image("picture.svg"))\n'
            'image("picture.svg", width: 10in * calc.min(1, width / height)) }',
            encoding="utf-8",
        )
        fonts = {"font_paths": [str(FONTS)], "ignore_system_fonts": True}
        return typst.compile(str(Path(folder, "page.typ")), root=folder, format="png", ppi=size_px / 10, **fonts)  # type: ignore[call-overload]


def _encoded(image: Image.Image, size_px: int) -> tuple[bytes, str]:
    """On white. Line drawings keep their edges as PNG, and photographs are JPEG."""
    if image.mode[0] in "IF":  # grey of more than eight bits, whose white is not stated
        grey = np.nan_to_num(np.asarray(image, dtype=np.float32), posinf=0).clip(0)
        image = Image.fromarray((255 * grey / (grey.max() or 1)).astype(np.uint8))
    image = image.convert("RGBA")
    image.thumbnail((size_px, size_px))
    flat, file = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB"), io.BytesIO()
    if max(flat.convert("L").histogram()) > flat.width * flat.height / 2:
        flat.save(file, "PNG")
        return file.getvalue(), "png"
    flat.save(file, "JPEG", quality=82)
    return file.getvalue(), "jpg"
