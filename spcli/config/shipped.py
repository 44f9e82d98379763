"""Where configs lie. Light to import, for help texts and shell completion."""

from pathlib import Path

SUFFIXES = (".yaml", ".yml")


def shipped_folder() -> Path:
    """Inside an installed package, or at the top of a checkout."""
    package = Path(__file__).parent.parent
    installed = package / "_configs"
    return installed if installed.is_dir() else package.parent / "configs"


def config_files(folder: Path) -> list[Path]:
    files = (path for path in folder.iterdir() if path.suffix.lower() in SUFFIXES)
    return sorted(path for path in files if not path.name.startswith("."))
