//! Finds the name that a misspelt one was meant to be.

/// Longer names get no suggestion: comparing two takes the product of their lengths.
const LONGEST_NAME: usize = 64;

/// The first of the candidates nearest to `name`, if it differs in a third of its letters at most.
/// Case counts only to break a tie.
pub fn nearest<'c>(name: &str, candidates: impl Iterator<Item = &'c str>) -> Option<&'c str> {
    if name.len() > LONGEST_NAME {
        return None;
    }
    let (folded, allowed) = (name.to_ascii_lowercase(), name.len().max(3) / 3);
    candidates
        .filter(|candidate| *candidate != name && candidate.len().abs_diff(name.len()) <= allowed)
        .map(|candidate| (distance(&folded, &candidate.to_ascii_lowercase()), candidate))
        .filter(|&(edits, _)| edits <= allowed && edits < name.len())
        .min_by_key(|&(edits, candidate)| (edits, distance(name, candidate)))
        .map(|(_, candidate)| candidate)
}

/// The fewest insertions, deletions, replacements and swaps of neighbours between two names.
fn distance(from: &str, to: &str) -> usize {
    let (from, to) = (from.as_bytes(), to.as_bytes());
    let mut row = Vec::from_iter(0..=to.len());
    let (mut above, mut two_above) = (row.clone(), row.clone());
    for i in 1..=from.len() {
        (two_above, above, row) = (above, row, two_above);
        row[0] = i;
        for j in 1..=to.len() {
            let replace = above[j - 1] + usize::from(from[i - 1] != to[j - 1]);
            row[j] = replace.min(above[j] + 1).min(row[j - 1] + 1);
            if i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1] {
                row[j] = row[j].min(two_above[j - 2] + 1);
            }
        }
    }
    row[to.len()]
}
