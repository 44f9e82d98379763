"""Completion, asked for as each shell's script asks for it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.shell_completion import get_completion_class

from spcli.cli import spidx


def offered(monkeypatch, line, shell="bash"):
    words = line.split(" ")
    monkeypatch.setenv("COMP_WORDS", line)
    monkeypatch.setenv("COMP_CWORD", words[-1] if shell == "fish" else str(len(words) - 1))
    completion = get_completion_class(shell)(spidx, {}, "spidx", "_SPIDX_COMPLETE")
    items = completion.get_completions(*completion.get_completion_args())
    return [item.value if item.type == "plain" else item.type for item in items]


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_commands_options_and_ids(monkeypatch, shell):
    assert offered(monkeypatch, "spidx reb", shell) == ["rebalance"]
    assert offered(monkeypatch, "spidx backtest --sch", shell) == ["--scheduler"]
    assert offered(monkeypatch, "spidx level --index ossiam-em-m", shell) == ["ossiam-em-mv"]


def test_the_users_own_ids_and_files(monkeypatch, toy):
    toy.config("name: Mine", "ossiam-em-mine")
    line = f"spidx select --configs {toy.configs} --index ossiam-em-m"
    assert offered(monkeypatch, line) == ["ossiam-em-mine", "ossiam-em-mv"]
    assert offered(monkeypatch, "spidx select --index ./my") == ["file"]
    assert offered(monkeypatch, "spidx select --data ./mar") == ["file"]


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
def test_the_manuals_line_in_a_real_bash(tmp_path):
    (command := tmp_path / "spidx").write_text(
        f'#!/bin/sh\nexec "{sys.executable}" -m spcli "$@"\n'
    )
    command.chmod(0o755)
    script = """
        eval "$(_SPIDX_COMPLETE=bash_source spidx)"
        COMP_WORDS=(spidx weight --index sp500-low-vo) COMP_CWORD=3
        _spidx_completion spidx && echo "${COMPREPLY[@]}"
    """
    ran = subprocess.run(
        ["bash", "-c", script],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"},
        capture_output=True,
        text=True,
    )
    assert ran.stdout.split() == ["sp500-low-vol", "sp500-low-vol-top-80"], ran.stderr
