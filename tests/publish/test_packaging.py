"""Installed away from the checkout, the package builds the whole site."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv

import nbformat
import pytest

from imperfect_newsvendor.publish.sources import Repository

pytestmark = pytest.mark.site


def run(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def repository(root, tmp_path):
    """The working tree, committed to a repository of its own."""
    copy = tmp_path / "repository"
    shutil.copytree(
        root, copy, ignore=shutil.ignore_patterns(".*", "_build", "dist", "__pycache__")
    )
    who = "-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false"
    for command in ("init", "-b", "main"), ("add", "."), (*who, "commit", "-m", "Copy"):
        run("git", *command, cwd=copy)
    return copy


@pytest.fixture
def python(tmp_path):
    """A new environment that borrows this one's dependencies, but not its editable install."""
    folder, borrowed = tmp_path / "environment", tmp_path / "dependencies"
    venv.create(folder, symlinks=os.name != "nt")
    borrowed.mkdir()
    for entry in os.scandir(sysconfig.get_path("purelib")):
        if "newsvendor" not in entry.name:
            (borrowed / entry.name).symlink_to(entry.path)
    paths = sysconfig.get_paths("venv", vars={"base": folder, "platbase": folder})
    (folder / paths["purelib"] / "borrowed.pth").write_text(str(borrowed))
    return folder / paths["scripts"] / "python"


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_package_builds_the_full_site(
    source, repository, python, paper_site, tmp_path
):
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path, cwd=repository)
        run(python, "-m", "pip", "install", *tmp_path.glob("*.whl"), cwd=tmp_path)
    else:  # as a notebook on Colab does
        cell = Repository(repository.as_uri(), "main", "main").install_cell()
        run(python, "-c", f"{cell}\nimport imperfect_newsvendor", cwd=tmp_path)
    shutil.rmtree(repository)
    where = run(python, "-c", "import imperfect_newsvendor as nv; print(nv.__file__)", cwd=tmp_path)
    assert where.startswith(str(tmp_path / "environment"))

    run(python.with_name("newsvendor"), "build", cwd=tmp_path)
    site = tmp_path / "_build/html"
    assert {p.relative_to(site) for p in site.rglob("*")} == {
        p.relative_to(paper_site) for p in paper_site.rglob("*")
    }
    assert (site / "data/table-4.csv").read_text() == (paper_site / "data/table-4.csv").read_text()
    nbformat.validate(nbformat.read(site / "notebooks/example.ipynb", 4))
