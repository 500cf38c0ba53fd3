"""versioningit's view of a checkout, with what its own leaves out. See docs/citing.md."""

import hashlib
import os
import subprocess
from pathlib import Path
from typing import Any

from versioningit import NotVCSError, VCSDescription
from versioningit.git import describe_git

# Editing the manual or writing a report changes no number.
_SOURCES = ("bloqs/*.py", "qdp_cirq/*.py", "qdp_cirq/*.js", "qdp_cirq/*.css", "pyproject.toml")


def _git(root: Path, *arguments: str) -> bytes:
    command = ["git", "--no-optional-locks", *arguments]
    return subprocess.run(command, cwd=root, capture_output=True, check=True).stdout


def _edits(root: Path) -> str:
    """A digest of the sources that differ from the commit, so that two edits differ too."""
    listing = "status", "--porcelain", "-z", "--no-renames", "--untracked-files=all"
    names = sorted({line[3:] for line in _git(root, *listing, "--", *_SOURCES).split(b"\0")[:-1]})
    digest = hashlib.sha256()
    for name in names:
        path = root / os.fsdecode(name)
        digest.update(b"%s\0%s\0" % (name, path.read_bytes() if path.is_file() else b"removed"))
    return f".edited.h{digest.hexdigest()[:8]}" if names else ""


def describe(*, project_dir: str | Path, params: dict[str, Any]) -> VCSDescription:
    root = Path(project_dir)
    if not (root / ".git").exists():
        raise NotVCSError(f"{root} is a copy, and a repository around it would be another's")
    found = describe_git(project_dir=root, params=params)
    shallow = _git(root, "rev-parse", "--is-shallow-repository").strip() == b"true"
    found.state = "distance"
    found.fields["commits"] = found.fields["distance"] + 1
    found.fields["marks"] = ".shallow" * shallow + _edits(root)
    return found
