//! A file gives the matrix that it means or a refusal, and never another matrix.

use formats::{ErrorKind, Format, Margins, ReadOptions};
use fractions::{Matrix, Random};
use std::fs;

fn one_line(matrix: &Matrix) -> String {
    matrix.to_string().trim_end().replace('\n', "; ")
}

/// Why the file does not have this outcome, if it does not.
fn mismatch(bytes: &[u8], outcome: &str, expected: &str) -> Option<String> {
    let options = &ReadOptions::default();
    let found = match outcome {
        "vector" => formats::read_vector(bytes, expected.split(' ').count(), options)
            .map(|loaded| loaded.value.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")),
        "problem" => formats::read_problem(bytes, None, options).map(|loaded| match loaded.value {
            (matrix, q) if q == [(-1).into(), 2.into()] => one_line(&matrix),
            (_, q) => format!("q = {q:?}"),
        }),
        _ => formats::read_matrix(bytes, options).map(|loaded| one_line(&loaded.value)),
    };
    let is_right = match &found {
        Ok(value) => outcome != "refusal" && value == expected,
        Err(error) => outcome == "refusal" && error.to_string().contains(expected),
    };
    (!is_right).then(|| format!("expected {outcome} {expected}, found {found:?}"))
}

#[test]
fn each_input_file_has_its_outcome() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/inputs");
    let table = fs::read_to_string(format!("{folder}/expected.tsv")).unwrap();
    assert_eq!(table.lines().count(), fs::read_dir(folder).unwrap().count());
    for row in table.lines().skip(1) {
        let [file, outcome, expected] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        assert_eq!(mismatch(&fs::read(format!("{folder}/{file}")).unwrap(), outcome, expected), None, "{file}");
    }
}

#[test]
fn each_pasted_text_has_its_outcome_with_either_line_end() {
    let mut failures = Vec::new();
    for case in include_str!("pasted.txt").split("\n=== ").skip(1) {
        let (heading, text) = case.split_once('\n').unwrap();
        let (outcome, expected) = heading.split_once(' ').unwrap_or((heading, "4 -1; 3 5"));
        let texts = [text.to_owned(), text.replace('\n', "\r\n") + "\r\n"];
        failures.extend(
            texts.iter().find_map(|text| Some(format!("{text}\n{}", mismatch(text.as_bytes(), outcome, expected)?))),
        );
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn the_margins_option_settles_a_doubt() {
    let read = |text: &str, margins| {
        let mut options = ReadOptions::default();
        options.margins = margins;
        formats::read_matrix(text.as_bytes(), &options)
            .map(|loaded| one_line(&loaded.value))
            .map_err(|error| error.kind())
    };
    let both = "0,1,2\n1,4,-1\n2,3,5\n";
    assert_eq!(read(both, None), Err(ErrorKind::Ambiguous));
    assert_eq!(read(both, Some(Margins::None)).as_deref(), Ok("0 1 2; 1 4 -1; 2 3 5"));
    for text in [both, "1 2\n4 -1\n3 5\n", "1 4 -1\n2 3 5\n"] {
        assert_eq!(read(text, Some(Margins::Numbered)).as_deref(), Ok("4 -1; 3 5"), "{text}");
    }
}

#[test]
fn what_we_write_is_read_even_where_it_looks_like_margins() {
    for seed in 0..3000 {
        let random = &mut Random::new(seed);
        let (order, start) = (2 + random.below(4), random.below(2));
        let (top, left, halves) = (random.chance(70), random.chance(50), random.chance(30));
        let m = Matrix::from_fn(order, |i, j| match (i, j) {
            (_, 2) if halves && i > 0 || halves && !top && j == 2 => {
                fractions::number::ratio(1 + 2 * random.between(0, 3), 2)
            }
            (0, _) if top => (start + j).into(),
            (_, 0) if left => (start + i).into(),
            _ => random.between(0, 3).into(),
        });
        for format in [Format::Text, Format::Csv, Format::Latex] {
            let bytes = formats::encode(&m, format).unwrap().bytes;
            assert_eq!(mismatch(&bytes, "matrix", &one_line(&m)), None, "{}", String::from_utf8_lossy(&bytes));
        }
    }
}

#[test]
fn input_past_a_limit_is_refused_in_every_notation() {
    let mut options = ReadOptions::default();
    (options.limits.order, options.limits.expansion) = (6, 2000);
    let m = Matrix::from_fn(7, |i, j| i * j % 5);
    let rows = |before: &str, between: &str, after: &str| {
        m.to_string().lines().map(|row| format!("{before}{}{after}", row.replace(' ', between))).collect::<String>()
    };
    let texts = [
        rows("", " ", "\n"),
        rows("a,", ",", "\n"),
        rows("[", " ", "]\n"),
        rows("", " & ", "\\\\\n"),
        format!("[{}]", rows("[", ", ", "],")),
        format!("matrix(c({}), 7)", rows("", ",", ",").trim_end_matches(',')),
        "i j v\n7 7 1\n".into(),
        "(7,7) 1\n".into(),
        "1e900 1e900\n1e900 0\n".into(),
    ];
    for text in texts {
        assert_eq!(
            formats::read_matrix(text.as_bytes(), &options).map_err(|error| error.kind()).err(),
            Some(ErrorKind::Limit),
            "{text}"
        );
    }
}
