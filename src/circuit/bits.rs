//! Bit fields in a vector of words, least significant word first.

/// The words that hold this many bits.
pub fn words_for(bits: usize) -> usize {
    bits.div_ceil(64)
}

/// The bits that hold every value up to `largest`; at least one.
pub fn width_of(largest: u64) -> usize {
    largest.max(1).ilog2() as usize + 1
}

/// `width` ones, for a width of 1 to 64.
#[inline(always)]
pub fn mask(width: usize) -> u64 {
    u64::MAX >> (64 - width)
}

/// Reads a field of 1 to 64 bits.
#[inline(always)]
pub fn get(words: &[u64], offset: usize, width: usize) -> u64 {
    let (word, shift) = (offset / 64, offset % 64);
    let mut value = words[word] >> shift;
    if shift + width > 64 {
        value |= words[word + 1] << (64 - shift);
    }
    value & mask(width)
}

/// Writes the low `width` bits of `value` to a field of 1 to 64 bits.
#[inline(always)]
pub fn set(words: &mut [u64], offset: usize, width: usize, value: u64) {
    let (word, shift) = (offset / 64, offset % 64);
    let (ones, value) = (mask(width), value & mask(width));
    words[word] = words[word] & !(ones << shift) | value << shift;
    if shift + width > 64 {
        words[word + 1] = words[word + 1] & !(ones >> (64 - shift)) | value >> (64 - shift);
    }
}

/// Copies a field of any width.
pub fn copy(from: &[u64], from_offset: usize, to: &mut [u64], to_offset: usize, width: usize) {
    for done in (0..width).step_by(64) {
        let piece = (width - done).min(64);
        set(to, to_offset + done, piece, get(from, from_offset + done, piece));
    }
}

/// The low `width` bits as binary digits, most significant first.
pub fn binary(words: &[u64], width: usize) -> String {
    (0..width).rev().map(|bit| if get(words, bit, 1) == 1 { '1' } else { '0' }).collect()
}
