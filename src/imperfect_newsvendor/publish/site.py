"""Put a finished site in place of the last one, and lose no file that a build did not write."""

import json
import os
import shutil
from pathlib import Path

MANIFEST = ".written-by-build.json"


def _entries(folder: Path) -> set[str]:
    """Everything below a folder, without following links."""
    found = set()
    for parent, folders, files in os.walk(folder):
        found |= {Path(parent, name).relative_to(folder).as_posix() for name in folders + files}
    return found


def foreign(site: Path) -> list[str]:
    """What is in the site's folder although no build put it there; parents come first."""
    for path in site, *site.parents:
        if path.is_file():
            raise ValueError(f"{path} is a file, where a folder is needed. Choose another --out.")
    try:
        written = set(json.loads((site / MANIFEST).read_text(encoding="utf-8")))
    except (FileNotFoundError, ValueError):
        written = set()
    return sorted(_entries(site) - written - {MANIFEST})


def refuse_to_replace(site: Path, name: str) -> ValueError:
    """The error for someone else's file where the site needs one."""
    return ValueError(
        f"{site / name} was not written by a build, and the site needs that name. "
        "Move it, or choose another --out."
    )


def install(new: Path, site: Path, retired: Path) -> None:
    """Replace `site` by `new`, carrying foreign files over. The old site moves to `retired`."""
    (new / MANIFEST).write_text(json.dumps(sorted(_entries(new))), encoding="utf-8")
    for name in foreign(site):
        source, target = site / name, new / name
        is_folder = source.is_dir() and not source.is_symlink()
        if target.exists() and not (is_folder and target.is_dir()):
            raise refuse_to_replace(site, name)
        target.parent.mkdir(parents=True, exist_ok=True)
        if is_folder:
            target.mkdir(exist_ok=True)
        else:
            shutil.copy2(source, target, follow_symlinks=False)
    try:
        if site.exists():
            site.rename(retired)
        new.rename(site)
    except BaseException:
        if retired.exists() and not site.exists():
            retired.rename(site)
        raise
