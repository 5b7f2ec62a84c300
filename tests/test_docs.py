"""The manual's commands run, its links lead somewhere, and it names every key."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

from radioclim.quantities import QUANTITIES
from radioclim.quantities.links.register import LinkRegister
from radioclim.runner.workflow import load_workflow, parse_workflow
from radioclim.workflow.checks import CHECK_NAMES
from radioclim.workflow.grid import GridSpec
from radioclim.workflow.run import Guards, Run
from radioclim.workflow.source import Source
from support import NUMBERS, cli

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
#: A block that the reader is told to save.
SAVED = re.compile(r"Save\s+this\s+as\s+`([\w.-]+)`:\s+```\w*\n(.*?)```", re.DOTALL)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def completed(excerpt):
    """An excerpt of a workflow may rely on maps named `rain_rate` and `gas`."""
    maps = excerpt.get("map", [])
    lacking = {"rain_rate", "gas"} - {one.get("name", one["quantity"]) for one in maps}
    stand_ins = [{"name": n, "quantity": "specific_attenuation", "maps": [1]} for n in lacking]
    return excerpt | {"map": maps + stand_ins}


def cheaply(command, page):
    """Only the pages that are about the outputs draw them all."""
    is_drawn = page.stem in ("README", "tutorial", "outputs") or "--write" in command
    if is_drawn or not command.startswith(("build", "map")):
        return command
    return f"{command} --write {NUMBERS}{',png' if page.stem == 'gallery' else ''}"


# The examples of extending.md change the code, so test_extending.py runs them on a copy.
# Those of atlas.md need a mirror, which tests/downloads/test_atlas.py gives them.
@pytest.mark.parametrize(
    "page", [p for p in PAGES if p.stem not in ("extending", "atlas")], ids=lambda p: p.stem
)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("inputs", "workflows"):
        shutil.copytree(ROOT / folder, folder)
    for table in blocks(page, "csv"):
        Path("rainfall.csv").write_text(table, "utf-8")
    for name, text in SAVED.findall(page.read_text("utf-8")):
        Path(name).write_text(text, "utf-8")
    commands = re.findall(r"(?m)^radioclim (.*)", "".join(blocks(page, "sh")))
    printed = [cli(*shlex.split(cheaply(command, page))).stdout for command in commands]
    assert all(printed)
    if page.stem in ("tutorial", "models"):  # They quote what the commands print.
        assert [text for text in blocks(page, "text") if text not in "".join(printed)] == []
    if page.stem == "gallery":
        pictures = re.findall(r"\]\(images/(.*?)\)", page.read_text("utf-8"))
        assert [name for name in pictures if not Path(name).is_file()] == []
    for code in blocks(page, "python"):
        exec(code, {})
    for text in blocks(page, "toml"):
        assert parse_workflow(completed(tomllib.loads(text)), tmp_path).maps


@each_page
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]


def test_every_key_is_documented():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    kinds = [*QUANTITIES.values(), GridSpec, Source, LinkRegister, Run, Guards]
    names = {*QUANTITIES, *CHECK_NAMES, *(key for kind in kinds for key in kind.model_fields)}
    assert {name for name in names if f"`{name}`" not in manual} == set()


def test_the_model_reference_is_current():
    assert (
        (ROOT / "docs" / "models.md").read_text("utf-8").endswith(cli("list", "--markdown").stdout)
    )


def test_the_example_workflows_are_valid():
    assert all(load_workflow(path).maps for path in ROOT.glob("workflows/*.toml"))


def test_ci_runs_the_readmes_test_command():
    assert blocks(ROOT / "README.md", "sh")[2] in (ROOT / ".ci" / "run").read_text()
