"""The .m functions, and Octave's own files, in a real Octave."""

import os
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

FUNCTIONS = Path(__file__).parents[2] / "crates" / "cli" / "matlab"


@pytest.fixture
def octave(tmp_path):
    def run(code, functions=FUNCTIONS):
        command = ["octave-cli", "--norc", "--quiet", "--no-history", "--path", functions, "--eval", code]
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


def test_long_fractions_become_their_doubles(octave):
    octave(f"""
        source('{Path(__file__).with_name("octave_solve_inf.m")}');
        assert(all(isfinite([u; v])) && max(u) > 1e8); assert(M * u - v > 0);
        r = suffmat_check([1e-200 1e200; 1e200 1e-200] .* [1 1; 1e-300 1e100]); assert(all(isfinite(r.x)));
    """)


@pytest.mark.parametrize("matrix", ["0 11; -3 0", "1 1; -7 1", "1 0; 1e200 1", "1 0; 2+2^-50 1", "0 1; -1.1 0"])
def test_the_ends_of_the_handicap_are_rounded_outward(octave, matrix):
    printed = octave(f"[a, b, r] = suffmat_handicap([{matrix}]); printf('%.17g %.17g %s %s', a, b, r.lower, r.upper)")
    low, high, lower, upper = printed.split()
    assert Fraction(float(low)) <= Fraction(lower) and Fraction(upper) <= float(high)
    assert float(high) == float("inf") or float(high) <= float(low) * (1 + 2e-6)


def test_a_matlab_string_names_a_file(octave, tmp_path):
    (tmp_path / "@string").mkdir()
    (tmp_path / "@string" / "string.m").write_text("function s = string(t)\ns = class(struct('t', t), 'string');\n")
    (tmp_path / "@string" / "char.m").write_text("function t = char(s)\nt = s.t;\n")
    (tmp_path / "m.txt").write_text("0 1\n0 1\n")
    octave("assert(suffmat_check(string('m.txt'), string('property'), string('column')).verdict, 'yes');")


def test_the_login_shell_may_be_tcsh(octave, tmp_path):
    # MATLAB gives each command to the login shell, which this stand-in does with tcsh.
    (tmp_path / "system.m").write_text("""function [status, output] = system(line)
        file = fopen('line.csh', 'w'); fprintf(file, '%s\\n', line); fclose(file);
        [status, output] = builtin('system', 'tcsh -f line.csh');
    """)
    octave("assert(suffmat_check([1 2; 2 1], 'certificate', 'it''s a!b').verdict, 'no');")
    assert (tmp_path / "line.csh").exists() and (tmp_path / "it's a!b").exists()


def test_the_archive_binary_is_found_with_its_extension(octave, tmp_path, monkeypatch):
    shutil.copytree(FUNCTIONS, tmp_path / "matlab")
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / "suffmat.exe").symlink_to(os.environ["SUFFMAT"])
    monkeypatch.delenv("SUFFMAT")
    octave("assert(suffmat_check(1).verdict, 'yes');", tmp_path / "matlab")


def test_a_struct_keeps_its_fields_apart(octave, suffmat, tmp_path):
    octave("""
        lcp.name = sprintf('a\\n# name: M\\n# type: scalar\\n7'); lcp.notes = {[1 0; 0 1], 'b'};
        lcp.data.M = [4 -1; 3 5]; lcp.q = [1; 2]; n = 2; M = [1 2; 2 1];
        save -text a.txt lcp n; save -v7 a.mat lcp n; save -text b.txt lcp M; save -v6 b.mat lcp M;
    """)
    for extension in ["txt", "mat"]:
        assert suffmat("convert", f"a.{extension}", "-")["matrix"] == [["4", "-1"], ["3", "5"]]
        assert suffmat("convert", f"b.{extension}", "-")["matrix"] == [["1", "2"], ["2", "1"]]
        assert suffmat("solve", f"b.{extension}", "--var", "lcp.data.M")["v"] == ["1", "2"]


def test_margin_horizon_and_explanation(octave):
    octave("""
        M = [1 0 2; 0 1 0; 2 0 1];
        [lower, upper] = suffmat_margin(M, 'certificate', 'proof'); assert([lower, upper], [-1, -1]);
        [verified, r] = suffmat_verify(M, 'proof'); assert(verified); assert(r.claim, 'the margin is -1');
        assert(~suffmat_verify(eye(3), 'proof'));
        [lower, upper] = suffmat_margin([-2 1; 1 3]); least = min(eig([-2 1; 1 3]));
        assert(lower < least && least < upper && upper - lower < 1e-5);
        [holds, fails] = suffmat_horizon(M, 'property', 'p'); assert([holds, fails], [2, 3]);
        [holds, fails] = suffmat_horizon(eye(2)); assert(holds, 2); assert(isempty(fails));
        r = suffmat_check(M, 'explain', true); assert(r.explanation.indices, [1; 3]);
        assert(min(r.solutions, M * r.solutions + r.q), zeros(3, 2));
        assert(suffmat_classify(M).p0, 'no');
    """)


def test_existence(octave):
    octave("""
        [classes, r] = suffmat_classify([1 2; 2 1], 'all', true);
        assert(classes.strictly_copositive, 'yes'); assert(r.existence, 'every q has a solution');
        M = [1 -2; -3 1];
        r = suffmat_check(M, 'property', 's'); assert(all(M' * r.y <= 0) && all(r.y >= 0) && any(r.y));
        r = suffmat_check(M, 'property', 'semimonotone', 'explain', true); assert(all(r.q > 0));
        [holds, fails] = suffmat_horizon(blkdiag(eye(2), M), 'property', 'copositive', 'step', 2);
        assert([holds, fails], [1, 2]);
    """)


def test_sparse_matrices_stay_sparse(octave):
    octave("""
        n = 100000; M = spdiags(ones(n, 1) * [-1 3 -1], -1:1, n, n);
        assert(suffmat_check(M).verdict, 'yes');
        suffmat_write(M, 'm.mtx'); S = suffmat_read('m.mtx'); assert(issparse(S) && isequal(S, M));
        M = M(1:3000, 1:3000); suffmat_write(M, 'm.npz'); assert(issparse(suffmat_read('m.npz')));
        [u, v, r] = suffmat_solve(M, -ones(3000, 1), 'digits', 12);
        assert(r.status, 'enclosed'); assert(M * u, ones(3000, 1), 1e-10);
    """)


def test_files_recipes_instances_and_models(octave, tmp_path):
    (tmp_path / "m.csv").write_text(",a,b\na,1,2\nb,3,4\n")
    (tmp_path / "point.txt").write_text("x1 0.9\nx2 -1.01\n")
    octave("""
        [M, r] = suffmat_read('m.csv'); assert(M, [1 2; 3 4]); assert(r.labels, {'a'; 'b'});
        suffmat_write([1/3 1; 1 3], 'm.txt', 'snap', 1e-12); assert(suffmat_check('m.txt').verdict, 'yes');
        [~, ~, r] = suffmat_handicap([1 0; 4 1], 'kappa', 0.5); assert(r.verdict, 'no');
        [S, d] = suffmat_rescale([1 0; 4 1]); assert(S, diag(d) * [1 0; 4 1]); assert(min(eig(S + S')) >= 0);
        M = suffmat_generate('csizmadia', 5, 'recipe', 'r.toml'); assert(suffmat_build('r.toml'), M);
        [q, u] = suffmat_instance(M, 'planted', 'seed', 1); assert(suffmat_solve(M, q), u);
        [q, start, S] = suffmat_instance(M, 'steep');
        [~, ~, r] = suffmat_solve(S, q, 'method', 'predictor-corrector', 'start', start); assert(r.largest_kappa > 1);
        U = suffmat_solve([1 3; 3 1], [-2; -2], 'all', true); assert(sortrows(U'), [0 2; 0.5 0.5; 2 0]);
        assert(size(suffmat_solve(1, -2, 'all', true)), [1 1]); assert(isempty(suffmat_solve(0, -1, 'all', true)));
        assert(suffmat_export([1 2; 2 1], 'm.lp', 'lp').outputs, {'m.lp'});
        assert(suffmat_import([1 2; 2 1], 'point.txt').verdict, 'no');
    """)


def test_written_vectors_are_loaded_and_ranges_are_read(octave):
    octave("""
        M = [0.1 -3.7; 2.3 1.9];
        [q, u] = suffmat_instance(M, 'planted', 'output', 'q.mat', 'answer', 'u.mat');
        assert(load('q.mat').q, q, -1e-15); assert(load('u.mat').u, u);
        [~, r] = suffmat_generate('handicap', 3, 'kappa', 2, 'witness', 'x.mat');
        assert(load('x.mat').witness, str2double(r.witness.x));
        suffmat_write(q, 'q.npy'); assert(suffmat_read('q.npy'), q);
        for range = {-2:-1, 0:0.1:0.3, 5:-2:0}
            q = range{1}; x0 = 0 * q; save('-text', 'r.txt', 'x0', 'q');
            assert(suffmat_read('r.txt', 'var', 'q'), q', 1e-16);
        end
        S = sparse([true false; true true]); save('-v7', 's.mat', 'S'); assert(suffmat_read('s.mat'), [1 0; 1 1]);
    """)


def test_a_problem_is_one_struct(octave):
    octave("""
        P = suffmat_problem('unscalable', 30, 'kappa', 10, 'rank', 20, 'sparse', true, 'kind', 'infeasible');
        assert(issparse(P.M) && rank(full(P.M)) == 20 && P.kappa_upper == 10 && P.q' * P.y < 0);
        [u, v, r] = suffmat_solve(P.M, P.q); assert(r.status, 'infeasible');
        files = suffmat_problems('set', {'csizmadia'}, 'max_order', 10);
        P = load(files{1}); assert(P.M, suffmat_generate('csizmadia', 10));
    """)


def test_bounds_and_many_right_hand_sides(octave):
    octave("""
        M = [2 1; 1 2];
        assert(suffmat_solve(M, [-9; 3], 'lower', -Inf), [7; -5]);
        [u, v, r] = suffmat_solve(M, [-9; 3], 'lower', [0; -Inf], 'upper', 0.1);
        assert(u, [0.1; -1.55], eps); assert(u(1) == 0.1 && r.unique);
        [U, R] = suffmat_solve_many(M, [-9 NaN 1; 3 0 1], 'upper', [1; Inf], 'digits', 6);
        assert(U, [1 NaN 0; 0 NaN 0]); assert(R{3}.status, 'enclosed'); assert(isfield(R{2}, 'error'));
        assert(suffmat_solve_many(M, [-9; 3]), [4.5; 0]);
    """)
