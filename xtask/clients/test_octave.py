"""The .m functions, and Octave's own files, in a real Octave."""

import subprocess
from pathlib import Path

import pytest

FUNCTIONS = Path(__file__).parents[2] / "crates" / "cli" / "matlab"


@pytest.fixture
def octave(tmp_path):
    def run(code):
        command = ["octave-cli", "--norc", "--quiet", "--no-history", "--path", FUNCTIONS, "--eval", code]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def test_the_functions_answer(octave):
    octave("""
        r = suffmat_check([1 2; 2 1]);
        assert(r.verdict, 'no'); assert(all(r.x .* ([1 2; 2 1] * r.x) <= 0));
        assert(suffmat_check(sparse([0 1; 0 1]), 'property', 'column').verdict, 'yes');
        [lower, upper] = suffmat_handicap([1 0; 4 1]); assert([lower, upper], [0.75, 0.75]);
        [lower, upper] = suffmat_handicap(-1); assert([lower, upper], [Inf, Inf]);
        assert(suffmat_generate('csizmadia', 3), [1 0 0; -1 1 0; -1 -1 1]);
        M = suffmat_generate('im', 20, 'seed', 4, 'scale_rows', true);
        assert(suffmat_check(M, 'time_limit', 60).verdict, 'yes');
        [u, v] = suffmat_solve([2 1; 1 2], [-4; 1]); assert([u, v], [2 0; 0 3]);
        [u, v, r] = suffmat_solve(0, -1); assert(isempty(u)); assert(r.status, 'infeasible');
    """)


def test_the_last_bit_of_a_double_counts(octave):
    octave("""
        assert(suffmat_check([1 1; 1 1 + eps], 'property', 'p').verdict, 'yes');
        assert(suffmat_check([1 1; 1 1 - eps / 2]).verdict, 'no');
    """)


def test_errors_are_raised_and_text_stays_text(octave, tmp_path):
    printed = octave("""
        try, suffmat_check([1 2 3]); catch problem, disp(problem.message); end
        suffmat_check(1, 'certificate', 'it''s $(a) "b"; c');
    """)
    assert "1x3, not square" in printed
    assert [path.name for path in tmp_path.iterdir()] == ['it\'s $(a) "b"; c']


def test_files_go_both_ways(octave, suffmat, tmp_path):
    (tmp_path / "in.txt").write_text("1 -2.5\n0 4\n")
    for name in ["out.mat", "out.csv"]:
        suffmat("convert", "in.txt", name)
    octave("""
        load out.mat; assert(M, [1 -2.5; 0 4]); assert(csvread('out.csv'), M);
        S = sparse(M); N = int32(2 * M); D = eye(2); q = [1; 2];
        save -text all.txt M S N D q; save -v4 v4.mat M; save -v6 v6.mat S; save -v7 v7.mat M q; save -ascii a.txt M;
        W = reshape(1:144, 12, 12) * 100000.5; save -v7 wide.mat W; f = fopen('shown.txt', 'w'); fputs(f, evalc('W'));
        fclose(f);
    """)
    for words in ["all.txt --var M", "all.txt --var S", "v4.mat", "v6.mat", "v7.mat", "a.txt"]:
        assert suffmat("convert", *words.split(), "-")["matrix"] == [["1", "-5/2"], ["0", "4"]]
    assert suffmat("convert", "all.txt", "--var", "N", "-")["matrix"] == [["2", "-5"], ["0", "8"]]
    assert suffmat("convert", "all.txt", "--var", "D", "-")["matrix"] == [["1", "0"], ["0", "1"]]
    assert suffmat("convert", "shown.txt", "-")["matrix"][0][-1] == "13300000"
