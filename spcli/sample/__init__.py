"""The sample market: seeded, synthetic, and generated on first use. Light to import."""

import os
from hashlib import sha256
from pathlib import Path

from spcli.cache import cache_folder
from spcli.errors import SpidxError, UsageError

TABLE_NAMES = (
    *("securities", "prices", "shares", "membership", "actions"),
    *("fx", "fundamentals", "series", "holidays"),
)
_PACKAGE = Path(__file__).parent.parent
_DRAFT = ".spidx-sample-"
_MARK_TEXT = "This is the sample market of spidx. Every company, price and rate is invented.\n"


def recipe_path() -> Path:
    """Inside an installed package, or at the top of a checkout."""
    installed = _PACKAGE / "_sample" / "recipe.yaml"
    return installed if installed.is_file() else _PACKAGE.parent / "sample_data" / "recipe.yaml"


def sample_folder() -> Path:
    """The sample in the user's cache, generated if any of it is missing."""
    folder = cache_folder() / "sample" / _fingerprint()
    try:
        if not all((folder / name).is_file() for name in _file_names()):
            _publish(folder)
    except OSError as error:
        raise SpidxError(
            f"The sample market cannot be stored in {folder}: {error.strerror or error}. "
            "Set SPIDX_CACHE to a folder that you can write to, or give your own --data."
        ) from error
    return folder


def write_sample(folder: Path) -> None:
    """Write the sample to a new or empty folder, or over an earlier sample."""
    try:
        _refuse_other_data(folder)
        _publish(folder)
    except OSError as error:
        raise UsageError(
            f"The sample market cannot be written to {folder}: {error.strerror or error}. "
            "Choose a folder that you can write to."
        ) from error


def _file_names() -> list[str]:
    """The mark comes first, so that no invented table ever lies in a folder without it."""
    from spcli.market.folder import SYNTHETIC_MARK

    return [SYNTHETIC_MARK, *(f"{name}.parquet" for name in TABLE_NAMES)]


def _fingerprint() -> str:
    sources = [*_PACKAGE.glob("sample/*.py"), *_PACKAGE.glob("market/reference/*.csv")]
    content = b"".join(path.read_bytes() for path in (recipe_path(), *sorted(sources)))
    return sha256(content).hexdigest()[:16]


def _refuse_other_data(folder: Path) -> None:
    if not folder.exists():
        return
    names = _file_names()
    found = {path.name for path in folder.iterdir() if not path.name.startswith(_DRAFT)}
    if others := found - set(names) if names[0] in found else found:
        raise UsageError(
            f"{folder} holds {min(others)}, which is no part of a sample market. "
            "Choose a new or empty folder."
        )


def _publish(folder: Path) -> None:
    """Build aside, then rename. Runs that race each other put the same bytes in place."""
    from shutil import rmtree

    draft = (folder if folder.is_dir() else folder.parent) / f"{_DRAFT}{os.urandom(6).hex()}"
    draft.mkdir(parents=True)
    try:
        _write_files(draft)
        if not folder.is_dir():
            try:
                draft.rename(folder)
                return
            except OSError:
                if not folder.is_dir():
                    raise
        for name in _file_names():
            (draft / name).replace(folder / name)
    finally:
        rmtree(draft, ignore_errors=True)


def _write_files(folder: Path) -> None:
    from io import BytesIO

    from spcli.sample.generator import generate
    from spcli.sample.recipe import read_recipe

    (folder / _file_names()[0]).write_text(_MARK_TEXT, encoding="utf-8")
    for name, table in generate(read_recipe(recipe_path())).items():
        # Through memory, so that a full disk is an OSError like any other.
        content = BytesIO()
        table.write_parquet(content, compression="zstd", compression_level=1)
        (folder / f"{name}.parquet").write_bytes(content.getbuffer())
