"""The version of a checkout, in a small repository with the project's own settings."""

import runpy
import shutil
import subprocess
from pathlib import Path

import pytest
from packaging.version import Version
from versioningit import run_onbuild

ROOT = Path(__file__).parents[2]
MODULE, STAMP = "qdp_cirq/common/versions.py", "qdp_cirq/common/built.txt"


def git(folder, *arguments):
    settings = "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=0"
    done = subprocess.run(
        ["git", *settings, *arguments], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def commit(folder):
    git(folder, "add", "--all")
    git(folder, "commit", "--allow-empty", "--message", "A change")


def version(folder):
    return runpy.run_path(str(folder / MODULE))["versions"]().qdp_cirq


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "checkout"
    for name in MODULE, STAMP, "pyproject.toml", ".gitignore", "scripts/git_version.py":
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    git(folder, "init")
    commit(folder)
    return folder


def test_each_commit_has_a_later_version_whatever_the_tags(checkout):
    first = version(checkout)
    assert first == f"0.1.1+g{git(checkout, 'rev-parse', 'HEAD')[:8]}"
    git(checkout, "tag", "v0.0.1")
    assert version(checkout) == first
    commit(checkout)
    assert Version("0.1.0") < Version(first) < Version(version(checkout))


def test_each_edit_of_the_source_shows_and_no_other(checkout):
    clean = version(checkout)
    (checkout / "notes.md").write_text("x")
    assert version(checkout) == clean
    seen = set()
    for name, line in ("qdp_cirq/new.py", "a = 1"), ("qdp_cirq/new.py", "a = 2"), (MODULE, "#"):
        with (checkout / name).open("a") as file:
            print(line, file=file)
        seen.add(str(Version(version(checkout))))
    assert len(seen) == 3 and all(each.startswith(f"{clean}.edited.") for each in seen)


def test_a_shallow_clone_names_its_commit(checkout, tmp_path):
    commit(checkout)
    git(tmp_path, "clone", "--depth=1", checkout.as_uri(), "shallow")
    assert version(tmp_path / "shallow") == f"0.1.1+{Version(version(checkout)).local}.shallow"


def test_a_build_keeps_the_version_that_it_was_given(checkout, tmp_path):
    build = shutil.copytree(checkout / "qdp_cirq", tmp_path / "build/qdp_cirq").parent
    fields = {"version": version(checkout)}
    run_onbuild(project_dir=checkout, build_dir=build, is_source=False, template_fields=fields)
    commit(checkout)
    assert version(build) == fields["version"] != version(checkout)
    assert (build / MODULE).read_bytes() == (checkout / MODULE).read_bytes()


def test_a_copy_does_not_take_the_version_of_a_repository_around_it(checkout, tmp_path, caplog):
    (checkout / ".git").rename(tmp_path / ".git")
    commit(tmp_path)
    assert version(checkout) == "0.1.0+unknown" and not caplog.text
