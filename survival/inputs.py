"""Reading the TOML files that users write, with one plain message for whatever is wrong in them."""

import codecs
import difflib
import tomllib
import typing
import unicodedata
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

MOST_BYTES = 4 << 20
MOST_CHOICES = 24
FORMAT = 1


class InputError(ValueError):
    """A file or a value of the user's that cannot be used. The message names it."""


class Section(BaseModel):
    """A table of an input file. No unknown key is let by, and no text is taken for a number."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


def _one_line(text: str) -> str:
    if any(unicodedata.category(letter) == "Cc" for letter in text):
        raise ValueError("must be one line without control characters")
    return unicodedata.normalize("NFC", " ".join(text.split()))


def _filled(text: str) -> str:
    if not text:
        raise ValueError("must not be empty")
    return text


Positive = Annotated[float, Field(gt=0)]
Text = Annotated[str, Field(max_length=200), AfterValidator(_one_line)]
Name = Annotated[Text, AfterValidator(_filled)]
Loaded = TypeVar("Loaded", bound=Section)


def require_unique(what: str, names: typing.Iterable[object]) -> None:
    seen = set()
    for name in names:
        if str(name).casefold() in seen:
            raise ValueError(f"{what} '{name}' is given twice")
        seen.add(str(name).casefold())


def suggestion(word: str, known: typing.Iterable[str]) -> str:
    """The end of a message about a name that does not exist."""
    names = {name.casefold(): name for name in known}
    longer = [name for name in names if name.startswith(word.casefold() + "_")]
    close = longer or difflib.get_close_matches(word.casefold(), names, n=1)
    if close:
        return f"did you mean '{names[close[0]]}'?"
    choices = [f"'{name}'" for name in names.values()][:MOST_CHOICES] + ["and more"] * (len(names) > MOST_CHOICES)
    return "the choices are " + ", ".join(choices) if names else "there are none"


def named(word: str, known: typing.Iterable[str], lacking: str) -> str:
    """The name that a user means, in any letter case. `lacking` begins the message if there is none."""
    names = {name.casefold(): name for name in known}
    if (key := unicodedata.normalize("NFC", word).casefold()) not in names:
        raise InputError(f"{lacking} '{word}'; {suggestion(word, names.values())}")
    return names[key]


def read_text(path: Path, *, legacy_too: bool = False) -> str:
    """UTF-8, or the UTF-16 that Windows calls Unicode. Where only the numbers matter, a legacy code page too."""
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    if len(data) > MOST_BYTES:
        raise InputError(f"{path} is larger than {MOST_BYTES >> 20} MB, which is the limit")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    else:
        encoding = "utf-16-le" if data[1:2] == b"\0" else "utf-16-be" if data[:1] == b"\0" else "utf-8-sig"
    try:
        text = data.decode(encoding, "replace" if legacy_too else "strict")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: this is not UTF-8 text; save the file as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def parse(text: str, model: type[Loaded], *, source: Path | str) -> Loaded:
    try:
        data = tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{source} is nested too deeply") from None
    except ValueError as error:
        hint = "text needs straight quotes, and numbers a decimal point"
        raise InputError(f"{source} is not valid TOML: {error}; {hint}") from None
    version = data.pop("format", None)
    if version is None:
        raise InputError(f"{source} must begin with the line: format = {FORMAT}")
    if version != FORMAT or isinstance(version, bool):
        raise InputError(f"{source} has format = {version!r}, and this roro-basin reads format = {FORMAT}")
    try:
        return model.model_validate(data)
    except ValidationError as error:
        # A misspelt key is also a missing one; the misspelling is the cause.
        first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        raise InputError(f"{source}: {_explain(first, model)}") from None


def _explain(error: ErrorDetails, model: type[BaseModel]) -> str:
    path = error["loc"]
    if error["type"] == "extra_forbidden":
        return f"unknown key '{path[-1]}'{_place(path[:-1])}; {suggestion(str(path[-1]), _keys(model, path[:-1]))}"
    if error["type"] == "missing":
        return f"'{path[-1]}' is missing{_place(path[:-1])}"
    message = error["msg"].removeprefix("Value error, ").replace("Input should", "should")
    if error["type"] == "model_type":
        message = "should be a table"
    if not path:
        return message
    if isinstance(error["input"], dict):
        return f"{_place(path).removeprefix(' in ')}: {message}"
    key = max(index for index, part in enumerate(path) if isinstance(part, str))
    return f"{path[key]} = {repr(error['input'])[:60]}{_place(path[:key])}: {message}"


def _place(path: tuple[int | str, ...]) -> str:
    if not path:
        return ""
    name = ".".join(part for part in path if isinstance(part, str))
    numbers = [part + 1 for part in path if isinstance(part, int)]
    return f" in [[{name}]] number {numbers[0]}" if numbers else f" in [{name}]"


def _keys(model: type[BaseModel], path: tuple[int | str, ...]) -> list[str]:
    for part in path:
        if isinstance(part, str):
            model = _model_in(model.model_fields[part].annotation) or model
    return list(model.model_fields)


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if typing.get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, typing.get_args(annotation))), None)
