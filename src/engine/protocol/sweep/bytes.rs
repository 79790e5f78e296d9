//! Awkward bytes and keys.

use super::awkward::Awkward;

/// The sample with other bytes at one end. The size stays.
fn ends(sample: &[u8]) -> Vec<Awkward<Vec<u8>>> {
    let mut all = Vec::new();
    let rows: [(&str, &str, &[u8]); 5] = [
        ("zeros", "two zero bytes", &[0, 0]),
        ("space", "a space", b" "),
        ("line-feed", "a line feed", b"\n"),
        ("high-bit", "the byte 80", &[0x80]),
        ("ones", "the byte ff", &[0xff]),
    ];
    for (name, what, end) in rows {
        let Some(rest) = sample.len().checked_sub(end.len()) else { continue };
        let (first, last) = ([end, &sample[end.len()..]].concat(), [&sample[..rest], end].concat());
        all.push(Awkward::new(format!("{name}-first"), format!("begins with {what}"), first));
        all.push(Awkward::new(format!("{name}-last"), format!("ends with {what}"), last));
    }
    all
}

pub fn keys(sample: &[u8]) -> Vec<Awkward<Vec<u8>>> {
    let mut all = ends(sample);
    let hex: Vec<_> = b"0123456789abcdef".iter().copied().cycle().take(sample.len()).collect();
    all.push(Awkward::new("hex-digits", "has only bytes that read as hex", hex));
    all.push(Awkward::new("all-zeros", "is all zeros", vec![0; sample.len()]));
    all.push(Awkward::new("all-ones", "has every bit set", vec![0xff; sample.len()]));
    all
}

pub fn blobs(sample: &[u8]) -> Vec<Awkward<Vec<u8>>> {
    let mut all = ends(sample);
    all.push(Awkward::new("empty", "is empty", Vec::new()));
    all.push(Awkward::new("bom-first", "begins with a BOM", [b"\xef\xbb\xbf", sample].concat()));
    all.push(Awkward::new("crlf", "ends with CR LF", [sample, b"\r\n"].concat()));
    for size in [32, 55, 56, 64, 111, 112, 128, 253, 256, 1025, 4097, 8193, 65_537] {
        // The period is prime, so that no two blocks are the same.
        let value: Vec<_> = (0..=250).rev().cycle().take(size).collect();
        all.push(Awkward::new(format!("size-{size}"), format!("is {size} bytes long"), value));
    }
    all
}
