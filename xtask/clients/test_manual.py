"""Runs the manual. Sessions must print what the page shows, and the other commands must not fail."""

import doctest
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "datasets/README.md"]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)


def pages_with(*languages):
    found = [page for page in PAGES if any(language in languages for language, _ in blocks(page))]
    assert found
    return pytest.mark.parametrize("page", found, ids=lambda page: page.name)


def without_times(text):
    return re.sub(r"\d+\.\d+ s\b", "TIME", text)


@pytest.fixture
def shell(tmp_path, monkeypatch):
    """Runs a line in the test's folder, with the binary on the PATH."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(os.environ['SUFFMAT']).parent}{os.pathsep}{os.environ['PATH']}")

    def run(line):
        command = ["bash", "-c", line]
        return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)

    return run


@pytest.fixture
def works(shell, tmp_path):
    """Asserts that a line is no error, among the files that the reference pages take for granted."""
    (tmp_path / "datasets").symlink_to(ROOT / "datasets")
    shutil.copy(ROOT / "crates/certificate/second_checker.py", tmp_path)

    def run(line):
        result = shell(line)
        assert result.returncode in (0, 1, 3) and "Traceback" not in result.stdout, f"{line}\n{result.stdout}"

    run("suffmat generate shifted --n 6 -o m.txt --recipe m.toml && suffmat check m.txt --certificate m.proof")
    run("for name in m.csv m.mat large.npz; do suffmat convert m.txt $name; done")
    run("suffmat instance m.txt --kind planted -o q.txt && echo 1 0 0 0 0 -1 > m.sol")
    return run


@pages_with("console")
def test_sessions_print_what_they_show(page, shell):
    for session in (text for language, text in blocks(page) if language == "console"):
        for line, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", session, re.MULTILINE):
            assert without_times(shell(line).stdout) == without_times(shown), line


@pages_with("sh")
def test_commands_are_accepted(page, works):
    lines = [line for language, text in blocks(page) if language == "sh" for line in text.splitlines()]
    for line in lines:
        if line.startswith("cargo run"):
            works("suffmat " + line.split(" -- ")[1])
        elif not line.startswith("cargo"):
            # Slurm is not installed, so its script runs as the first task.
            works(line.replace("sbatch ", "SLURM_ARRAY_TASK_ID=1 sh ", 1))


@pages_with("pycon", "python")
def test_python_prints_what_it_shows(page, shell):
    sessions = "\n".join(text for language, text in blocks(page) if language == "pycon")
    assert not doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(sessions, {}, page.name, None, 0)).failed
    exec("\n".join(text for language, text in blocks(page) if language == "python"), {})  # noqa: S102


@pages_with("matlab")
def test_octave_prints_what_it_shows(page, shell):
    found = blocks(page)
    for (language, script), (next_language, shown) in zip(found, [*found[1:], ("", "")], strict=True):
        if language == "matlab":
            Path("script.m").write_text(script)
            result = shell(f"octave-cli --quiet --norc --path '{ROOT}/crates/cli/matlab' script.m 2> errors")
            assert result.returncode == 0, Path("errors").read_text()
            assert result.stdout == (shown if next_language == "text" else "")


def test_the_help_of_each_command_has_an_example_that_works(shell, works):
    commands = re.findall(
        r"^  (\w+) ", shell("suffmat --help").stdout.split("Commands:")[1].split("\n\n")[0], re.MULTILINE
    )
    commands.remove("help")
    assert len(commands) >= 18
    # Later examples would not fit the matrix that this one writes.
    for command in sorted(commands, key="generate".__eq__):
        [example] = re.findall(r"^Example: (.*)$", shell(f"suffmat {command} --help").stdout, re.MULTILINE)
        assert example.startswith(f"suffmat {command} ")
        works(example)


def test_each_example_of_a_class_lies_only_in_the_classes_around_it(suffmat, tmp_path):
    sufficient = {"sufficient", "column", "row", "p0"}
    wider = {
        "pd": {"psd", "p", *sufficient},
        "skew": {"psd", *sufficient},
        **dict.fromkeys(["psd", "p", "sufficient"], sufficient),
        **{name: {"p0"} for name in ["column", "row", "p0"]},
    }
    further = {
        "strictly-copositive": {"copositive", "strictly-semimonotone", "semimonotone", "s"},
        "copositive": {"semimonotone"},
        "strictly-semimonotone": {"semimonotone", "s"},
        "semimonotone": set(),
        "s": set(),
    }
    terms = (ROOT / "docs/terms.md").read_text()
    examples = re.findall(r"^\| [\w ]+, `([\w-]+)` \|.*`(\[.*\])` \|$", terms, re.MULTILINE)
    assert {name for name, _ in examples} == {*wider, *further}
    for name, matrix in examples:
        (tmp_path / "m").write_text(matrix)
        classes, half = suffmat("classify", "m", "--all")["classes"], wider if name in wider else further
        assert {found for found in half if classes[found] == "yes"} == {name, *half[name]}
        assert matrix in (ROOT / "docs/classes.svg").read_text()


def test_every_link_leads_somewhere():
    for page in [*PAGES, *ROOT.glob("docs/benchmarks/*.md")]:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name}: {path}"
            if anchor:
                titles = re.findall(r"^#+ (.*)$", target.read_text(), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles], anchor
