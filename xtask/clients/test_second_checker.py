"""The second checker gives the result of `verify` on every certificate that the Rust tests have checked."""

import multiprocessing
import os
import subprocess
import sys
from pathlib import Path

CHECKER = Path(__file__).parents[2] / "crates" / "certificate" / "second_checker.py"
sys.path.insert(0, str(CHECKER.parent))
sys.dont_write_bytecode = True
import second_checker  # noqa: E402


def recorded_cases():
    """The format is that of crates/oracle/src/record.rs."""
    for path in Path(os.environ["SUFFMAT_CERTIFICATES"]).iterdir():
        with path.open("rb") as file:
            while head := file.readline():
                matrix_length, length, result = head.decode().rstrip("\n").split(" ", 2)
                yield file.read(int(matrix_length)).decode(), file.read(int(length)), result


def disagreement(case):
    matrix, certificate, expected = case
    sys.set_int_max_str_digits(0)
    try:
        found = "verified " + second_checker.check(second_checker.read_matrix(matrix), certificate)
    except second_checker.Rejected as cause:
        found = f"rejected {cause}"
    agrees = found[:8] == expected[:8] and expected[9:] in found
    return None if agrees else f"{expected}, but {found}:\n{matrix}{certificate[:600]}"


def test_both_checkers_agree():
    cases = sorted(set(recorded_cases()), key=lambda case: -len(case[1]))
    results = [result for _, _, result in cases]
    assert results.count("verified") > 20_000 and sum(len(result) > 9 for result in results) > 70
    with multiprocessing.Pool() as pool:
        failures = [failure for failure in pool.imap_unordered(disagreement, cases, 2) if failure]
    assert not failures, "\n".join(failures[:5])


def test_it_runs_alone_as_a_command(suffmat, tmp_path):
    (tmp_path / "m.txt").write_text("1 3 0\n0 1 3\n3 0 1\n")
    (tmp_path / "other.txt").write_text("1\n")
    suffmat("check", "m.txt", "--certificate", "proof")
    for matrix, status in [("m.txt", 0), ("other.txt", 1), ("proof", 2), ("missing", 2)]:
        command = [sys.executable, "-I", "-S", CHECKER, matrix, "proof"]
        assert subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).returncode == status
