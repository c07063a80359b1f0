//! The order in which people expect names.

/// A key that sorts `run2` before `run10`, in any letter case.
pub fn natural_order(name: &str) -> String {
    let characters: Vec<char> = name.to_lowercase().chars().collect();
    let parts = characters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(String::from_iter);
    parts
        .map(|part| if part.starts_with(|c: char| c.is_ascii_digit()) { format!("{part:0>20}") } else { part })
        .collect()
}
