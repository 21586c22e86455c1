//! The hash of each family's code, which `build.rs` computes.

use crate::models::FAMILIES;

/// By the name of the family's folder under `src/models`.
const CODE_HASHES: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/code_hashes.rs"));

// A family without a hash would keep serving the results of its old code, so it must not compile.
const _: () = {
    let mut family = 0;
    while family < FAMILIES.len() {
        assert!(
            has_hash(FAMILIES[family].name),
            "a family has no code hash: its `name` must be that of its folder under src/models"
        );
        family += 1;
    }
};

/// The hashes of these families, each once and in a fixed order.
pub fn code_hashes(families: &[&str]) -> Vec<String> {
    let used = CODE_HASHES.iter().filter(|(family, _)| families.contains(family));
    used.map(|(_, hash)| (*hash).to_owned()).collect()
}

// A `const fn` can use neither iterators nor `==` on text.
const fn has_hash(family: &str) -> bool {
    let mut at = 0;
    while at < CODE_HASHES.len() {
        if are_equal(CODE_HASHES[at].0.as_bytes(), family.as_bytes()) {
            return true;
        }
        at += 1;
    }
    false
}

const fn are_equal(a: &[u8], b: &[u8]) -> bool {
    match (a, b) {
        ([], []) => true,
        ([x, a_rest @ ..], [y, b_rest @ ..]) => *x == *y && are_equal(a_rest, b_rest),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_name_of_a_folder_has_a_hash() {
        assert!(has_hash("sar"));
        assert!(!has_hash("sa") && !has_hash("sars") && !has_hash(""));
    }
}
