"""A split under a real Open MPI on loopback, with one worker killed."""

import os
import signal
import subprocess
from pathlib import Path

import pytest

PARTS = 3


def mpirun(folder):
    options = "--allow-run-as-root --oversubscribe --mca btl self --mca oob_tcp_if_include lo"
    worker = [os.environ["SUFFMAT"], "work", "job", "--threads", "1", "--save-every", "0.01"]
    return subprocess.Popen(["mpirun", *options.split(), "-np", str(PARTS), *worker], cwd=folder)


def kill_one_worker_after_its_first_save(launcher, job):
    """Returns whether there was still a worker to kill."""
    while launcher.poll() is None:
        if (job / "part-1.checkpoint").exists():
            for child in Path(f"/proc/{launcher.pid}/task/{launcher.pid}/children").read_text().split():
                if b"OMPI_COMM_WORLD_RANK=0\0" in Path(f"/proc/{child}/environ").read_bytes():
                    os.kill(int(child), signal.SIGKILL)
                    return True
    return False


def bipartite(half, flaw):
    """[0 A; -B 0] for a Pascal matrix A and a B near it. A flaw of 2 makes the determinant of B negative."""
    a = [[1] * half for _ in range(half)]
    for i in range(1, half):
        for j in range(1, half):
            a[i][j] = a[i - 1][j] + a[i][j - 1]
    b = [row.copy() for row in a]
    b[0][0] += 1
    b[-1][-1] -= flaw
    return [[0] * half + row for row in a] + [[-entry for entry in row] + [0] * half for row in b]


@pytest.mark.parametrize(("flaw", "verdict"), [(0, "yes"), (2, "no")])
def test_a_killed_worker_changes_nothing(suffmat, tmp_path, flaw, verdict):
    (tmp_path / "m.txt").write_text(str(bipartite(9, flaw)))
    assert suffmat("split", "m.txt", "--parts", PARTS, "-o", "job")["verdict"] == "undecided"
    assert suffmat("merge", "job")["missing"] == [1, 2, 3]

    launcher = mpirun(tmp_path)
    assert kill_one_worker_after_its_first_save(launcher, tmp_path / "job")
    assert launcher.wait() != 0
    assert suffmat("merge", "job")["verdict"] != "yes"

    assert mpirun(tmp_path).wait() == 0
    assert suffmat("merge", "job", "--certificate", "proof")["verdict"] == verdict
    replay = suffmat("verify", "m.txt", "proof")
    assert (replay["status"], replay["verdict"]) == ("verified", verdict)
