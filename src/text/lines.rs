//! Line numbers for error messages.

/// Returns the line number at a byte offset. Lines may end in LF, CR or both.
pub fn line_at(text: &str, offset: usize) -> usize {
    let before = &text.as_bytes()[..offset];
    let line_feeds = memchr::memchr_iter(b'\n', before).count();
    let carriage_returns = memchr::memchr_iter(b'\r', before).count();
    1 + line_feeds.max(carriage_returns)
}
