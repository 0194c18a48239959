//! Lines and columns.

/// The line and the column of the byte at `offset`, both from 1. Only `\n` ends a line.
pub(crate) fn line_column(source: &[u8], offset: usize) -> (usize, usize) {
    let before = source.get(..offset).unwrap_or(source);
    let line = before.iter().filter(|&&byte| byte == b'\n').count();
    let last_line = before.rsplit(|&byte| byte == b'\n').next().unwrap_or(before);
    // A byte that is not UTF-8 counts as one character.
    let chunks = last_line.utf8_chunks();
    let column: usize =
        chunks.map(|chunk| chunk.valid().chars().count() + chunk.invalid().len()).sum();
    (line + 1, column + 1)
}
