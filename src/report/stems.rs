//! Names for the files of figures and tables.

const LONGEST: usize = 80;

/// A stem that is not taken yet. It is made of plain letters, so no name can lead out of the
/// report's folder; a name without any gets `fallback`.
pub fn free_stem(name: &str, fallback: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let words =
        name.split(|c: char| !(c.is_ascii_alphanumeric() || c == '_')).filter(|word| !word.is_empty());
    let stem: String = Vec::from_iter(words).join("-").to_lowercase().chars().take(LONGEST).collect();
    let stem = if stem.is_empty() { fallback } else { &stem };

    let numbered = |copy| if copy == 1 { stem.to_owned() } else { format!("{stem}-{copy}") };
    (1..).map(numbered).find(|stem| !is_taken(stem)).unwrap_or_default()
}
