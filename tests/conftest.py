"""Fixtures for the command line and for built sites."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from imperfect_newsvendor.cli import main
from imperfect_newsvendor.publish.browser import find_chromium

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture
def cli(capsys):
    """Run the command in this process."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.fixture(scope="session")
def chromium():
    try:
        program = find_chromium()
        if os.name != "nt":  # a downloaded browser may lack its system libraries
            subprocess.run([program, "--version"], capture_output=True, check=True)
        return program
    except (ValueError, subprocess.CalledProcessError) as error:
        if os.environ.get("CI"):
            raise
        pytest.skip(f"This test needs a browser. {error}")


def _build(out, *arguments):
    command = [sys.executable, "-m", "imperfect_newsvendor", "build", "--out", out, *arguments]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "Warning" not in done.stderr
    return out / "html"


@pytest.fixture(scope="session")
def paper_site(tmp_path_factory):
    return _build(tmp_path_factory.mktemp("paper"))


@pytest.fixture(scope="session")
def bakery_site(tmp_path_factory):
    """Other units, a folder with awkward characters, and a repository address."""
    out = tmp_path_factory.mktemp("bakery") / "my {site} é"
    example = ROOT / "book/examples/bakery.yml"
    return _build(out, example, "--repository", "https://github.com/OWNER/NAME")


@pytest.fixture(scope="session")
def bicycle_site(tmp_path_factory):
    """A scenario outside the published model."""
    return _build(tmp_path_factory.mktemp("bicycles"), ROOT / "book/examples/bicycles.yml")


@pytest.fixture(scope="session")
def book_pdf(tmp_path_factory, chromium):
    return _build(tmp_path_factory.mktemp("pdf"), "--pdf") / "book.pdf"
