//! Groups the units into classes that no pattern tells apart.

use super::nfa::UnitSet;

/// The code points that are no characters. No text holds them, so they get no class of their own.
const SURROGATES: std::ops::RangeInclusive<u32> = 0xD800..=0xDFFF;

/// The class of every unit.
pub(super) struct Alphabet {
    /// The number of classes. Class 0 is that of the last one-byte unit, 0x7F or 0xFF.
    pub classes: usize,
    /// The first unit of each run of one class, with that class, ascending from unit 0.
    pub runs: Vec<(u32, u32)>,
}

impl Alphabet {
    /// The alphabet of `sets`, and the classes of each set; `None` if that takes over `steps`.
    pub fn new(sets: &[UnitSet], is_utf8: bool, steps: usize) -> Option<(Self, Vec<Vec<u32>>)> {
        let (last_byte, last_unit) = if is_utf8 { (0x7F, char::MAX.into()) } else { (0xFF, 0xFF) };
        let after = |unit| if SURROGATES.contains(&(unit + 1)) { 0xE000 } else { unit + 1 };
        let mut starts = vec![0];
        for set in sets {
            for &(first, last) in set {
                starts.push(first);
                starts.push(after(last));
            }
        }
        starts.sort_unstable();
        starts.dedup();
        starts.retain(|&start| start <= last_unit);

        // Each set splits every class that it covers in part.
        let (mut labels, mut splits) = (vec![0; starts.len()], vec![(usize::MAX, 0)]);
        let (mut covered, mut spent) = (Vec::with_capacity(sets.len()), 0);
        for (index, set) in sets.iter().enumerate() {
            let mut pieces = Vec::new();
            for &(first, last) in set {
                let mut piece = starts.partition_point(|&start| start < first);
                while piece < starts.len() && starts[piece] <= last {
                    let label: usize = labels[piece];
                    if splits[label].0 != index {
                        splits[label] = (index, splits.len());
                        splits.push((usize::MAX, 0));
                    }
                    labels[piece] = splits[label].1;
                    pieces.push(piece);
                    piece += 1;
                }
            }
            spent += pieces.len();
            if spent > steps {
                return None;
            }
            covered.push(pieces);
        }

        let mut class_of = vec![u32::MAX; splits.len()];
        class_of[labels[starts.partition_point(|&start| start <= last_byte) - 1]] = 0;
        let mut alphabet = Self { classes: 1, runs: Vec::new() };
        for (&start, &label) in starts.iter().zip(&labels) {
            if class_of[label] == u32::MAX {
                class_of[label] = alphabet.classes as u32;
                alphabet.classes += 1;
            }
            if alphabet.runs.last().is_none_or(|run| run.1 != class_of[label]) {
                alphabet.runs.push((start, class_of[label]));
            }
        }
        let mut last_set = vec![usize::MAX; alphabet.classes];
        let mut members = vec![Vec::new(); sets.len()];
        for (index, pieces) in covered.iter().enumerate() {
            for &piece in pieces {
                let class = class_of[labels[piece]];
                if std::mem::replace(&mut last_set[class as usize], index) != index {
                    members[index].push(class);
                }
            }
        }
        Some((alphabet, members))
    }

    /// The class of `unit`.
    pub fn class(&self, unit: u32) -> u32 {
        self.runs[self.run_of(unit)].1
    }

    /// The runs that hold the characters beyond ASCII. The first may start before them.
    pub fn wide_runs(&self) -> &[(u32, u32)] {
        &self.runs[self.run_of(0x80)..]
    }

    fn run_of(&self, unit: u32) -> usize {
        self.runs.partition_point(|run| run.0 <= unit) - 1
    }
}
