//! Rows that are alone in a level of an absorbed effect.

use crate::expression::Groups;

/// The rows left once those that are alone in a group have gone, again and again. An absorbed effect
/// fits such a row exactly, so counting it would shrink clustered errors (Correia, 2015).
pub fn without_singletons(effects: &[Groups], rows: usize) -> Vec<usize> {
    // The exclusive or of a group's rows is its last row, once it has only one.
    #[derive(Clone, Default)]
    struct Group {
        size: usize,
        rows_xor: usize,
    }

    if effects.is_empty() {
        return (0..rows).collect();
    }

    let mut groups: Vec<Vec<Group>> =
        effects.iter().map(|effect| vec![Group::default(); effect.count]).collect();
    for (effect, groups) in effects.iter().zip(&mut groups) {
        for row in 0..rows {
            groups[effect.codes[row]].size += 1;
            groups[effect.codes[row]].rows_xor ^= row;
        }
    }

    let mut is_kept = vec![true; rows];
    let mut alone: Vec<usize> =
        groups.iter().flatten().filter(|group| group.size == 1).map(|group| group.rows_xor).collect();

    while let Some(row) = alone.pop() {
        if !std::mem::replace(&mut is_kept[row], false) {
            continue;
        }

        for (effect, groups) in effects.iter().zip(&mut groups) {
            let group = &mut groups[effect.codes[row]];
            group.size -= 1;
            group.rows_xor ^= row;
            if group.size == 1 {
                alone.push(group.rows_xor);
            }
        }
    }

    (0..rows).filter(|&row| is_kept[row]).collect()
}
