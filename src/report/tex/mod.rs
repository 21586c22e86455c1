//! A report as LaTeX: the whole of it, its tables in one document, and each table in a file.

mod documents;
mod header;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod writer;

pub use documents::files;
