"""The manual: its links lead somewhere, and its `sh` blocks run, page by page, in a new folder."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from spcli.cli import spidx

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.M | re.S)


def script(page):
    steps = []
    for language, text in blocks(page):
        if language == "sh":
            steps.append(text)
        elif language == "yaml" and (named := re.match(r"# (\S+\.yaml)\n", text)):
            steps.append(f"mkdir -p $(dirname {named[1]}); cat > {named[1]} <<'END'\n{text}END\n")
    return "".join(steps)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if "```sh" in p.read_text()], ids=lambda page: page.stem
)
def test_the_commands_run(page, tmp_path):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    ran = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script(page)],
        cwd=tmp_path,
        env=os.environ | {"PATH": path, "PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    assert ran.returncode == 0, ran.stderr[-2000:]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.M)
            assert anchor in [
                re.sub(r"[^\w\- ]", "", h).lower().replace(" ", "-") for h in headings
            ]


def test_the_readme_links_every_page():
    linked = {ROOT / target for target in re.findall(r"\]\((docs/[^)#]*)", PAGES[0].read_text())}
    assert set(PAGES[1:]) <= linked


def test_every_command_and_option_is_in_the_reference():
    page = (ROOT / "docs/commands.md").read_text()
    options = {flag for c in spidx.commands.values() for p in c.params for flag in p.opts[:1]}
    names = {*spidx.commands, *(flag for flag in options if flag.startswith("--"))}
    assert [name for name in sorted(names) if not re.search(f"`{name}[ `]", page)] == []
