//! The pieces that the binary formats are made of.

pub(super) fn bytes_of(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

pub(super) fn mat_header() -> Vec<u8> {
    format!("{:116}\0\0\0\0\0\0\0\0\0\x01IM", "MATLAB 5.0 MAT-file, written by suffmat").into()
}

/// A tag with the type and the length, and the data padded to a multiple of eight bytes.
pub(super) fn mat_element(kind: u32, data: &[u8]) -> Vec<u8> {
    let padding = vec![0; data.len().next_multiple_of(8) - data.len()];
    [&kind.to_le_bytes(), &(data.len() as u32).to_le_bytes(), data, &padding].concat()
}

/// It is padded so that the data start at byte 128. `shape` is what stands within Python's tuple.
pub(super) fn npy_header(code: &str, shape: &str) -> Vec<u8> {
    let dictionary = format!("{{'descr': '{code}', 'fortran_order': False, 'shape': ({shape}), }}");
    [b"\x93NUMPY\x01\0\x76\0", format!("{dictionary:117}\n").as_bytes()].concat()
}
