"""The checker that is proved in Coq, on every certificate that the Rust tests have checked, and on the data sets."""

import csv
import json
import os
import re
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from test_second_checker import recorded_cases

ROOT = Path(__file__).parents[2]
FOLDER = Path(os.environ["SUFFMAT_VERIFIED"])
COVERED = ["sufficient", "column", "row", "p"]


def proved_checker(*paths):
    return subprocess.run([FOLDER / "suffmat-verified", *paths], capture_output=True, text=True, check=False)


def suffmat(*words):
    return subprocess.run([os.environ["SUFFMAT"], *words], capture_output=True, text=True, check=False).stdout


def failures(function, cases):
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return [failure for failure in pool.map(function, cases) if failure]


def claim(certificate):
    found = re.match(rb".*\n.*\nclaim\s+(\S+)\s+(\S+)", certificate)
    return (found[1].decode(errors="replace"), found[2].decode(errors="replace")) if found else ("", "")


def mistake(case):
    """A forgery may be accepted only if its claim is true."""
    matrix, certificate, expected = case
    name, verdict = claim(certificate)
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, "matrix.txt"), Path(folder, "proof")]
        paths[0].write_text(matrix)
        paths[1].write_bytes(certificate)
        result = proved_checker(*paths)
        if result.returncode != 0:
            is_excused = expected != "verified" or name not in COVERED and result.stdout.startswith("not covered")
            is_right = result.returncode == 1 and is_excused
        else:
            is_right = name in COVERED and result.stdout == f"verified: {name} {verdict}\n"
            if is_right and expected != "verified":
                is_right = json.loads(suffmat("--json", "check", paths[0], "--property", name))["verdict"] == verdict
    return None if is_right else f"{expected}, but {result.stdout}{result.stderr}{matrix[:400]}{certificate[:600]}"


def test_it_accepts_each_covered_certificate_and_no_false_claim():
    cases = sorted(set(recorded_cases()), key=lambda case: -len(case[1]))
    covered = [case for case in cases if claim(case[1])[0] in COVERED]
    assert sum(expected == "verified" for _, _, expected in covered) > 10_000
    assert sum(expected != "verified" for _, _, expected in covered) > 70
    for word in "components one-way dominant weights hidden nonnegative acyclic minors pivot duplicate cut".split():
        assert any(f"\n{word}".encode() in certificate for _, certificate, _ in covered), word
    others = [case for case in cases if claim(case[1])[0] not in COVERED]
    found = failures(mistake, covered + others[::20])
    assert not found, f"{len(found)} mistakes:\n" + "\n".join(found[:5])


def unproved_label(case):
    path, labels = case
    with tempfile.TemporaryDirectory() as folder:
        plain, proof = Path(folder, "matrix.txt"), Path(folder, "proof")
        plain.write_text(suffmat("convert", path, "-"))
        # A matrix that is P is sufficient, and one that is sufficient is so on both sides.
        names = ["p"] if labels["p"] == "yes" else ["p", "sufficient"] if labels["sufficient"] == "yes" else COVERED
        for name in names:
            suffmat("check", path, "--property", name, "--certificate", proof)
            if proved_checker(plain, proof).stdout != f"verified: {name} {labels[name]}\n":
                return f"{path}: {name}"
    return None


def test_it_proves_the_labels_of_the_data_sets():
    cases = []
    for index in ROOT.glob("datasets/*/index.tsv"):
        rows = csv.DictReader(index.read_text().splitlines(), delimiter="\t")
        cases += [(index.parent / row["file"], row) for row in rows if int(row["n"]) <= 100]
    assert len(cases) > 100 and not failures(unproved_label, cases)


def test_nothing_is_admitted():
    assumed = set(re.findall(r"^([\w.]+)\s+:", (FOLDER / "assumptions.txt").read_text(), re.MULTILINE))
    assert assumed == {
        "classic",
        "ClassicalDedekindReals.sig_forall_dec",
        "ClassicalEpsilon.constructive_indefinite_description",
        "FunctionalExtensionality.functional_extensionality_dep",
    }


@pytest.mark.parametrize("matrix", ["", "1 2\n", "0x1\n", "1/0\n", "1/-2\n", "1.5\n", "1_0\n", "1 0\n\n0 1\n"])
def test_a_matrix_is_never_misread(tmp_path, matrix):
    (tmp_path / "m.txt").write_text(matrix)
    (tmp_path / "proof").write_text("suffmat-certificate 2\nmatrix\nclaim p yes\nminors\n")
    result = proved_checker(tmp_path / "m.txt", tmp_path / "proof")
    assert result.returncode == 2 and "m.txt" in result.stderr
