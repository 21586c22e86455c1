//! The settings that every data file has.

use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Policy {
    /// Stop, and say where.
    #[default]
    Refuse,
    /// Leave it out, and say so in the report.
    Drop,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum UnmatchedPolicy {
    /// Stop, and say where.
    #[default]
    Refuse,
    /// Leave them out, with a warning if they are many or look like nodes.
    Drop,
    /// Leave them out with no warning, as they are known not to be nodes.
    Expected,
}

/// Declares the settings of a file: its own, then those that every file has. `serde(flatten)` would
/// do this, but loses the lines of errors.
macro_rules! file_settings {
    ($(#[$about:meta])* $name:ident { $($own:tt)* }) => {
        $(#[$about])*
        #[derive(Debug, Clone, Default, Deserialize, JsonSchema)]
        #[serde(deny_unknown_fields)]
        pub struct $name {
            $($own)*
            /// The sheet of a workbook, by name or by position from 1.
            pub sheet: Option<String>,
            /// Such as `gb18030` or `shift_jis`. UTF-8, UTF-16 and Windows-1252 need no setting.
            pub encoding: Option<String>,
            /// One character, `tab` or `space`. Found from the file by default.
            pub delimiter: Option<String>,
            /// The decimal mark. Found from the file by default.
            pub decimal: Option<Decimal>,
            /// The cells that mean "missing" besides empty ones, in place of `NA`, `.` and the like.
            pub na: Option<Vec<String>>,
            /// The number of lines above the header. Found from the file by default.
            pub skip: Option<usize>,
            /// Whether a line that starts with `#` or `%` is a comment, where it could also be a row.
            pub comments: Option<bool>,
            /// Refuse the file unless it has this SHA-256.
            pub sha256: Option<String>,
        }

        impl $name {
            pub fn spelling(&self) -> Spelling {
                let Self { sheet, encoding, delimiter, decimal, na, skip, comments, sha256, .. } = self.clone();
                Spelling { sheet, encoding, delimiter, decimal, na, skip, comments, sha256 }
            }
        }
    };
}
pub(super) use file_settings;

/// How a file is written, as far as the study says.
#[derive(Debug, Clone, Default)]
pub struct Spelling {
    pub sheet: Option<String>,
    pub encoding: Option<String>,
    pub delimiter: Option<String>,
    pub decimal: Option<Decimal>,
    pub na: Option<Vec<String>>,
    pub skip: Option<usize>,
    pub comments: Option<bool>,
    pub sha256: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Decimal {
    /// 1,234.5
    #[serde(alias = ".")]
    Point,
    /// 1.234,5
    #[serde(alias = ",")]
    Comma,
}
