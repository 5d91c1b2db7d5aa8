"""The configuration: where the data lies, how to run, and the settings of the methods."""

import difflib
import glob
import re
import tomllib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, Field, ValidationError, field_validator

from cascade.corpus.opening import read_text
from cascade.errors import CascadeError, file_error
from cascade.pipeline.settings import MethodSettings, Section
from cascade.store.files import check_format

FORMAT = 1

Recipe = Literal["supervised", "bilingual", "cotrain", "latent", "bootstrap", "substrings", "best"]


def _as_paths(value: Any) -> Any:
    listed = [value] if isinstance(value, str | Path) else value
    if not isinstance(listed, list | tuple) or not all(
        isinstance(path, str | Path) and path and "\0" not in str(path) for path in listed
    ):
        raise ValueError("should be a path in quotes, or a list of paths")
    return listed


Paths = Annotated[tuple[Path, ...], BeforeValidator(_as_paths)]


class DataSettings(Section):
    """Each entry is a path or a list of paths, folders and globs."""

    train: Paths = Field((), description="gold text to learn from")
    dev: Paths = Field((), description="gold text for every choice; else held out of train")
    test: Paths = Field((), description="gold text that is scored, and never used for a choice")
    domain: Paths = Field((), description="gold text of the domain to be segmented")
    parallel: Paths = Field((), description="Chinese-English pairs")
    alignments: Paths = Field((), description="links made elsewhere, in the order of parallel")
    names: Paths = Field((), description="transliteration pairs")
    dictionary: Paths = Field((), description="CC-CEDICT, jieba's format, or a word a line")
    raw: Paths = Field((), description="unlabelled text of the domain to be segmented")
    background: Paths = Field((), description="unlabelled text of any other domain")
    encoding: str | None = Field(None, description="of every file; else found file by file")

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "".encode("utf-8" if name is None else name)
        except LookupError:
            raise ValueError("should name an encoding, such as utf-8, gb18030 or big5") from None
        return name


#: The entries of ``[data]`` that name files.
ENTRIES = tuple(name for name in DataSettings.model_fields if name != "encoding")


class RunSettings(Section):
    """How the work is done. None of these changes the model."""

    workers: int = Field(0, ge=0, description="threads or processes for shards; 0 for every core")
    dask: str = Field("", description='"local", or a Dask scheduler\'s address, for shard work')
    settle_seconds: float = Field(
        2.0, ge=0, le=3600, description="a file must stay unchanged this long to be read"
    )
    keep_outputs: int = Field(
        2, ge=1, description="most recently used outputs of each stage that pruning spares"
    )

    @field_validator("dask")
    @classmethod
    def _known_cluster(cls, address: str) -> str:
        if not re.fullmatch(r"|local|(\w+://)?\S+:\d+", address):
            raise ValueError('should be "local" or an address such as "tcp://scheduler:8786"')
        return address


class PublishSettings(Section):
    """When a new model replaces the published one."""

    tolerance: float = Field(
        0.1, ge=0, le=100, description="points of dev F that a new model may lose"
    )
    keep: int = Field(5, ge=1, description="models kept for cascade rollback")


class Config(MethodSettings):
    """A whole configuration file."""

    format: int = Field(FORMAT, ge=1, le=FORMAT, description="version of this file's format")
    workdir: Path = Field(Path("runs"), description="holds the model, the report and the store")
    recipe: Recipe = Field(
        "best", description="supervised, bilingual, cotrain, latent, bootstrap, substrings or best"
    )
    data: DataSettings = DataSettings()
    run: RunSettings = RunSettings()
    publish: PublishSettings = PublishSettings()


def load_config(path: str | Path, overrides: Sequence[str] = ()) -> Config:
    """Read a TOML file and apply ``KEY=VALUE`` overrides. Relative paths start at its folder."""
    path = Path(path)
    if not path.is_file():
        raise file_error(path, None, "no such configuration file", "`cascade init` writes one.")
    text = read_text(path).replace("\r\n", "\n").replace("\r", "\n")
    table = _parse(path, text)
    if isinstance(table.get("format"), int):
        check_format(path, table["format"], FORMAT)
    places = {key: f"{path}, line {line}" for key, line in _key_lines(text)}
    for override in overrides:
        places[_apply(table, override)] = f"--set {override}"
    try:
        config = Config.model_validate(table)
    except ValidationError as error:
        problems = [_explain(dict(problem), places, path) for problem in error.errors()]
        raise CascadeError("\n".join(problems)) from None
    return _anchor(config, path.absolute().parent)


def is_pattern(path: Path) -> bool:
    """Whether a path holds the wildcards of a glob."""
    return re.search(r"[*?\[]", str(path)) is not None


def _parse(path: Path, text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise file_error(path, None, "values are nested too deeply", "Flatten them.") from None
    except ValueError as error:
        problem, _, place = str(error).partition(" (at ")
        found = re.match(r"line (\d+)", place)
        line = int(found[1]) if found else text.rstrip("\n").count("\n") + 1
        cure = "Put text in straight quotes, set each key once, and write paths with /."
        raise file_error(path, line, f"not valid TOML ({problem})", cure) from None


def _key_lines(text: str) -> Iterator[tuple[str, int]]:
    """The dotted name and line of each table and key."""
    table = ""
    for number, line in enumerate(text.split("\n"), 1):
        if header := re.match(r"\s*\[\s*([\w.-]+)\s*\]", line):
            table = f"{header[1]}."
            yield header[1], number
        elif key := re.match(r"\s*([\w.-]+)\s*=", line):
            yield table + key[1], number


def _apply(table: dict[str, Any], override: str) -> str:
    """Set one value, read as TOML or else as text, and return its key."""
    key, equals, text = (part.strip() for part in override.partition("="))
    if not key or not equals:
        raise CascadeError(f"--set {override}: expected KEY=VALUE, as in --set crf.trainer=native.")
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        value = text
    *sections, name = key.split(".")
    for section in sections:
        table = table.setdefault(section, {})
        if not isinstance(table, dict):
            raise CascadeError(f"--set {override}: {section} is a value. Set it without a dot.")
    table[name] = value
    return key


def _explain(problem: dict[str, Any], places: dict[str, str], path: Path) -> str:
    key = ".".join(part for part in problem["loc"] if isinstance(part, str))
    below = (place for name, place in places.items() if name.startswith(f"{key}."))
    place = places.get(key) or next(below, str(path))
    if problem["type"] == "extra_forbidden":
        return f"{place}: unknown setting {key}. {_guess(key)}"
    wanted = problem["msg"].removeprefix("Value error, ").removeprefix("Input ")
    if problem["type"] == "model_type":
        wanted = f"should be a table, headed [{key}]"
    return f"{place}: {key} is {problem['input']!r}, but {wanted}."


def _guess(key: str) -> str:
    known = list(_dotted_names(Config))
    last = key.rpartition(".")[2]
    close = difflib.get_close_matches(key, known, n=1, cutoff=0.85)
    moved = [name for name in known if name.rpartition(".")[2] == last]
    guesses = close or moved or difflib.get_close_matches(key, known, n=1)
    if guesses:
        return f"Did you mean {' or '.join(guesses[:3])}?"
    return "The file that `cascade init` writes lists every setting."


def _dotted_names(model: type[BaseModel], prefix: str = "") -> Iterator[str]:
    for name, field in model.model_fields.items():
        yield prefix + name
        if isinstance(field.default, BaseModel):
            yield from _dotted_names(type(field.default), f"{prefix}{name}.")


def _anchor(config: Config, base: Path) -> Config:
    def absolute(path: Path) -> Path:
        path = path.expanduser()
        if is_pattern(path) and not (base / path).exists():
            return Path(glob.escape(str(base))) / path
        return base / path

    entries = {name: tuple(map(absolute, getattr(config.data, name))) for name in ENTRIES}
    workdir = (base / config.workdir.expanduser()).resolve()
    return config.model_copy(
        update={"workdir": workdir, "data": config.data.model_copy(update=entries)}
    )
