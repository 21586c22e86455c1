//! What the comments of a text say about its network, and whether they are comments at all.

use std::collections::HashSet;

use crate::data::file::quoted;
use crate::data::network::edges::{Context, Direction, Edges};
use crate::error::Result;
use crate::network::Network;
use crate::text::count;

/// The lines above the data that are searched for what the file says of itself.
const MOST_BANNER_LINES: usize = 50;

/// The lines that start with `#` or `%`.
#[derive(Debug, Default)]
pub struct CommentLines {
    /// Those above the data, with their marks.
    banner: Vec<String>,
    /// The line and first word of each.
    first_words: Vec<(usize, String)>,
}

impl CommentLines {
    pub fn find(text: &str) -> Self {
        let mut found = Self::default();
        if memchr::memchr2(b'#', b'%', text.as_bytes()).is_none() {
            return found;
        }

        let mut is_above_data = true;
        for (number, line) in (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty()) {
            if !line.starts_with(['#', '%']) {
                is_above_data = false;
                continue;
            }
            if is_above_data && found.banner.len() < MOST_BANNER_LINES {
                found.banner.push(line.to_owned());
            }
            let first_word = line.split([' ', '\t', ',', ';', '|']).next().unwrap_or_default();
            found.first_words.push((number, first_word.to_owned()));
        }
        found
    }

    /// The cells of the last comment above the data, which is where NumPy puts a header.
    pub fn last_heading(&self) -> Vec<&str> {
        let line = self.banner.last().map_or("", |line| &line[1..]);
        let delimiter = ['\t', ';', ','].into_iter().find(|&delimiter| line.contains(delimiter));
        let cells = line.split(delimiter.unwrap_or(' ')).map(|cell| cell.trim().trim_matches('"'));
        cells.filter(|cell| !cell.is_empty()).collect()
    }

    /// Applies what the banner says, and refuses to take an edge for a comment.
    pub fn apply(&self, edges: &mut Edges, context: Context<'_>, notes: &mut Vec<String>) -> Result<()> {
        let file = context.file;
        if self.first_words.is_empty() || file.spelling.comments == Some(false) {
            return Ok(());
        }
        if file.spelling.comments.is_none() {
            self.refuse_lost_edges(edges, context)?;
        }
        self.refuse_two_modes(edges, context)?;

        let lines = count(self.first_words.len(), "line");
        notes.push(format!(
            "Skipped as comments: {lines} of {}, from line {} on.",
            file.name, self.first_words[0].0
        ));
        if edges.direction.is_none() && context.source.directed.is_none() {
            edges.direction = self.direction();
            if edges.direction == Some(Direction::Undirected) {
                notes.push(format!("A comment at the top of {} says that it is undirected.", file.name));
            }
        }
        Ok(())
    }

    fn refuse_lost_edges(&self, edges: &Edges, context: Context<'_>) -> Result<()> {
        let is_node = |word: &str| word.len() > 1 && (context.knows(word) || edges.ids.find(word).is_some());
        let Some((line, id)) = self.first_words.iter().find(|(_, word)| is_node(word)) else { return Ok(()) };
        Err(context
            .file
            .error_at(*line, format!("this line starts like a comment, and {} is a node", quoted(id)))
            .hint("set `comments: false` if ids start so, or `comments: true` if the line is struck out"))
    }

    /// Two kinds of node are a network like any other, unless they share their ids.
    fn refuse_two_modes(&self, edges: &Edges, context: Context<'_>) -> Result<()> {
        let says_so = self.konect_word() == Some("bip") || self.says(&["bipartite", "two-mode", "2-mode"]);
        if !says_so || edges.pairs.is_empty() {
            return Ok(());
        }
        let followers: HashSet<u32> = edges.pairs.iter().map(|&(from, _)| from).collect();
        let Some(&(_, shared)) = edges.pairs.iter().find(|(_, to)| followers.contains(to)) else {
            return Ok(());
        };
        if self.konect_word() != Some("bip") && is_two_colourable(edges) {
            return Ok(());
        }

        let id = quoted(edges.ids.name(shared as usize));
        let cause = format!(
            "this file says that it is a two-mode network, so {id} is one node in its first column and another in its second"
        );
        Err(context
            .file
            .error_at(self.first_words[0].0, cause)
            .hint("project it onto one mode first, or give the two modes ids that differ"))
    }

    /// KONECT's files start with `% sym`, `% asym` or `% bip`.
    fn konect_word(&self) -> Option<&str> {
        self.banner.first()?.strip_prefix('%')?.split_whitespace().next()
    }

    /// Whether the banner has one of `words`, and does not deny it.
    fn says(&self, words: &[&str]) -> bool {
        self.banner.iter().any(|line| {
            let line = line.to_lowercase();
            let parts = line.split(|c: char| !c.is_alphanumeric() && c != '-');
            let parts = Vec::from_iter(parts.filter(|part| !part.is_empty()));
            let is_denied = parts.iter().any(|part| matches!(*part, "not" | "no" | "non" | "false"));
            !is_denied && parts.iter().any(|part| words.contains(part))
        })
    }

    fn direction(&self) -> Option<Direction> {
        match (self.konect_word(), self.says(&["undirected"]), self.says(&["directed"])) {
            (Some("sym" | "bip"), ..) => Some(Direction::Undirected),
            (Some("asym"), ..) | (_, false, true) => Some(Direction::Directed),
            (_, true, false) => Some(Direction::Undirected),
            _ => None,
        }
    }
}

/// Whether the nodes fall into two sets with every edge between them.
fn is_two_colourable(edges: &Edges) -> bool {
    let network = Network::from_edges(edges.ids.count(), edges.pairs.clone(), false);
    let mut colours: Vec<Option<bool>> = vec![None; network.nodes()];
    for start in 0..network.nodes() {
        let mut waiting = Vec::from_iter(colours[start].is_none().then_some((start, false)));
        while let Some((node, colour)) = waiting.pop() {
            match colours[node].replace(colour) {
                None => {
                    waiting.extend(network.followees(node).iter().map(|&other| (other as usize, !colour)))
                }
                Some(earlier) if earlier != colour => return false,
                Some(_) => {}
            }
        }
    }
    edges.pairs.iter().all(|(from, to)| from != to)
}
