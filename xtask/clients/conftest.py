"""Tests against real clients and solvers. `cargo xtask test` installs them and sets SUFFMAT."""

import json
import os
import subprocess

import pytest


@pytest.fixture
def suffmat(tmp_path):
    """Runs the binary in the test's folder, and returns its JSON."""

    def run(*words):
        command = [os.environ["SUFFMAT"], "--json", *map(str, words)]
        return json.loads(subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).stdout)

    return run
