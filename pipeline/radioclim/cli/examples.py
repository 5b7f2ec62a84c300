"""The files that ship with the package, copied out for the user."""

import re
import shutil
import sys
from pathlib import Path

from radioclim.core.errors import InputError, suggest

_PACKAGE = Path(__file__).parents[1]


def _examples() -> Path:
    """Inside a wheel, or at the top of a checkout."""
    return _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parents[1]


def copy_example(name: str, folder: Path) -> Path:
    workflows = {path.stem: path for path in sorted(_examples().glob("workflows/*.toml"))}
    if name not in workflows:
        raise InputError(f"there is no example '{name}'. {suggest(name, workflows)}")
    text = workflows[name].read_text("utf-8")
    inputs = ["README.md", *re.findall(r'"\.\./inputs/([^"]+)"', text)]
    files = {
        folder / "inputs" / file: (_examples() / "inputs" / file).read_bytes() for file in inputs
    }
    workflow = folder / "workflow.toml"
    _write_new({workflow: text.replace('"../inputs/', '"inputs/').encode()} | files)
    print(f"Next: radioclim build {workflow}", file=sys.stderr)
    return workflow


def copy_qgis_script(folder: Path) -> Path:
    script = _PACKAGE / "writers" / "qgis" / "radioclim_processing.py"
    command = shutil.which("radioclim", path=Path(sys.executable).parent) or "radioclim"
    text = script.read_text("utf-8").replace('COMMAND = "radioclim"', f"COMMAND = {command!r}")
    _write_new({folder / script.name: text.encode()})
    return folder / script.name


def _write_new(files: dict[Path, bytes]) -> None:
    try:
        for path, content in files.items():
            if path.exists() and (path.suffix == ".toml" or path.read_bytes() != content):
                raise InputError(f"{path} exists already. Move it away, or choose another folder.")
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    except (FileExistsError, NotADirectoryError, PermissionError) as error:
        raise InputError(
            f"{error.filename} cannot be written ({error.strerror}). Choose another folder."
        ) from None
