//! All that was sent under one name, and its parts.
//!
//! The type decides how a name is split. So a field that serde calls `user.name` is one field.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::BTreeMap;

use serde::de::Error as _;

use super::FieldError;
use super::mend::State;
use crate::location::name;

/// How many parts a name can have.
const MAX_DEPTH: u8 = 16;
/// Of a name that has parts. The message for each that is missing has a copy of it.
const MAX_LENGTH: usize = 256;

/// A field as it was sent.
pub(crate) struct Pair<'a> {
    pub(super) name: Cow<'a, str>,
    pub(super) content: Content<'a>,
    /// Kept here, since a type may borrow its text.
    pub(super) respellings: OnceCell<Vec<String>>,
}

pub(super) enum Content<'a> {
    Text(Cow<'a, str>),
    File(&'a [u8]),
}

impl<'a> Pair<'a> {
    pub(crate) fn text(name: Cow<'a, str>, text: Cow<'a, str>) -> Self {
        let (content, respellings) = (Content::Text(text), OnceCell::new());
        Self {
            name,
            content,
            respellings,
        }
    }

    pub(crate) fn file(name: &'a str, bytes: &'a [u8]) -> Self {
        Self {
            content: Content::File(bytes),
            ..Self::text(name.into(), "".into())
        }
    }

    pub(super) fn as_text(&self) -> Option<&str> {
        match &self.content {
            Content::Text(text) => Some(text),
            Content::File(_) => None,
        }
    }
}

/// A pair, with the part of its name that lies inside the node.
#[derive(Clone, Copy)]
pub(super) struct Sent<'a> {
    pub(super) pair: &'a Pair<'a>,
    pub(super) rest: &'a str,
}

impl Sent<'_> {
    /// Whether it is the node's own value, or in one of its items.
    pub(super) fn has_no_key(&self) -> bool {
        name::split(self.rest)
            .0
            .bytes()
            .all(|it| it.is_ascii_digit())
    }

    pub(super) fn is_text(&self) -> bool {
        self.pair.as_text().is_some()
    }
}

#[derive(Default)]
pub(super) struct Node<'a> {
    /// Its name within its parent.
    pub(super) key: &'a str,
    /// Its whole name, as it was first sent.
    pub(super) name: Cow<'a, str>,
    pub(super) depth: u8,
    /// Most have one, which then needs no allocation.
    first: Option<Sent<'a>>,
    more: Vec<Sent<'a>>,
    /// Once a type has asked for them.
    pub(super) parts: Option<Vec<Node<'a>>>,
    /// The part that is read first. It is the last that was mended, so that many faults take no longer than one.
    pub(super) start: usize,
    pub(super) is_list: bool,
    pub(super) state: State,
    /// Whether it is an item with no index. Its faults are then its list's, which has the same name.
    pub(super) is_bare_item: bool,
    pub(super) fault: Option<String>,
}

impl<'a> Node<'a> {
    pub(super) fn root(pairs: &'a [Pair<'a>]) -> Self {
        let all = pairs.iter().map(|pair| Sent {
            pair,
            rest: &pair.name,
        });
        Self {
            more: all.collect(),
            ..Self::default()
        }
    }

    pub(super) fn sent(&self) -> impl Iterator<Item = Sent<'a>> + '_ {
        self.first.iter().chain(&self.more).copied()
    }

    /// What was sent under this very name.
    pub(super) fn own(&self) -> impl Iterator<Item = &'a Pair<'a>> + '_ {
        self.sent()
            .filter(|it| it.rest.is_empty())
            .map(|it| it.pair)
    }

    /// The pair that it consists of, if it is only one.
    pub(super) fn only(&self) -> Option<&'a Pair<'a>> {
        self.own().next().filter(|_| self.more.is_empty())
    }

    /// False if it keeps all.
    pub(super) fn retain(&mut self, keeps: impl Fn(&Sent<'_>) -> bool) -> bool {
        let forgets = !self.sent().all(|it| keeps(&it));
        if forgets {
            let mut kept = Vec::from_iter(self.sent().filter(keeps)).into_iter();
            (self.first, self.more) = (kept.next(), kept.collect());
        }
        forgets
    }

    /// A part that a struct has, and that it was not given. A struct that declares no fields, because it
    /// flattens one, may have been sent some of it under longer names.
    pub(super) fn absent(&self, key: &'a str) -> Self {
        let name = match self.sent().next() {
            _ if self.depth == 0 => key.into(),
            Some(sent) if sent.rest.starts_with('.') => format!("{}.{key}", self.name).into(),
            _ => format!("{}[{key}]", self.name).into(),
        };
        let mut sent = self
            .sent()
            .filter(|_| self.depth == 0)
            .filter_map(|Sent { pair, rest }| {
                name::inside(key, rest).map(|rest| Sent { pair, rest })
            });
        Self {
            key,
            name,
            depth: self.depth + 1,
            first: sent.next(),
            more: sent.collect(),
            ..Self::default()
        }
    }

    /// Splits it into the fields of a struct, which declares them, or the entries of a map.
    pub(super) fn split_by_key(&mut self, declared: &[&'static str]) -> Result<(), FieldError> {
        self.split(|node| {
            let keyed = node.sent().filter_map(|Sent { pair, rest }| {
                let (key, rest) = match node.depth {
                    0 => outermost_key(pair, declared)?,
                    _ if rest.is_empty() => return None,
                    _ => name::split(rest),
                };
                Some((Some(key), Sent { pair, rest }))
            });
            Ok(node.group(keyed))
        })
    }

    /// Splits it into the items of a list. Indexes give the order and nothing else, so a large one costs nothing.
    pub(super) fn split_by_index(&mut self) -> Result<(), FieldError> {
        self.is_list = true;
        self.split(|node| {
            let keyed = node.sent().map(|Sent { pair, rest }| {
                let (key, rest) = name::split(rest);
                let is_bare = key.is_empty() && rest.is_empty();
                ((!is_bare).then_some(key), Sent { pair, rest })
            });
            let mut items = node.group(keyed);
            let index = |item: &Self| item.key.parse::<u64>().ok();
            if items
                .iter()
                .any(|it| !it.is_bare_item && index(it).is_none())
            {
                return Err(FieldError::custom(
                    "Each row of this list needs a number in its name.",
                ));
            }
            items.sort_by_cached_key(|it| (it.is_bare_item, index(it)));
            Ok(items)
        })
    }

    fn split(
        &mut self,
        parts: impl FnOnce(&Self) -> Result<Vec<Self>, FieldError>,
    ) -> Result<(), FieldError> {
        if self.depth == MAX_DEPTH || self.name.len() > MAX_LENGTH {
            return Err(FieldError::custom(
                "This field's name is too long, or has too many parts.",
            ));
        }
        if self.parts.is_none() {
            self.parts = Some(parts(self)?);
        }
        Ok(())
    }

    /// Gathers those that have the same key, in order of first appearance.
    fn group(&self, keyed: impl Iterator<Item = (Option<&'a str>, Sent<'a>)>) -> Vec<Self> {
        let (mut parts, mut positions) = (
            Vec::<Self>::with_capacity(self.more.len() + 1),
            BTreeMap::new(),
        );
        for (key, sent) in keyed {
            let position = key.map(|key| *positions.entry(key).or_insert(parts.len()));
            if let Some(part) = position.and_then(|it| parts.get_mut(it)) {
                part.more.push(sent);
                continue;
            }
            let name = &sent.pair.name;
            parts.push(Self {
                key: key.unwrap_or_default(),
                name: name[..name.len() - sent.rest.len()].into(),
                depth: self.depth + 1,
                first: Some(sent),
                is_bare_item: key.is_none(),
                ..Self::default()
            });
        }
        parts
    }
}

/// The longest declared field that the name begins with, or else the whole name. A file counts only if it is
/// asked for.
fn outermost_key<'a>(pair: &'a Pair<'a>, declared: &[&'static str]) -> Option<(&'a str, &'a str)> {
    let fitting = declared
        .iter()
        .filter_map(|field| Some((*field, name::inside(field, &pair.name)?)));
    let whole = || pair.as_text().map(|_| (&*pair.name, ""));
    fitting.min_by_key(|(_, rest)| rest.len()).or_else(whole)
}
