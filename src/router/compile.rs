//! Flattening the tree of scopes into a table with a plan for each entry.

use std::sync::Arc;

use crate::pattern::{Pattern, PatternError};
use crate::pipeline::{Level, Listener, Plan};
use crate::platform::used::{List, Maybe, Part, Scopes, Stages};
use crate::scope::{Body, BuildScope, Child};
use crate::step::render::Render;
use crate::table::{Kind, LazyTable, LevelInfo, Settings, Table};
use crate::{BuildError, Fault, MaybeSend, Route, RouteInfo};

// Layouts and layers nest futures, which take stack to poll. In a debug build this many of both
// take two thirds of a 2 MB thread, which leaves the rest to the host and the steps.
const MAX_DEPTH: usize = 128;
const MAX_LAYERS: usize = 128;

pub(super) fn table<V: MaybeSend + 'static>(
    root: Body<V>,
    settings: Settings,
    listeners: Vec<Listener>,
    faults: Vec<Fault>,
) -> Result<Table, BuildError> {
    let (settings, listeners) = (Arc::new(settings), listeners.into());
    let outside = Place {
        prefix: String::new(),
        levels: Vec::new(),
        infos: Vec::new(),
        settings,
        listeners,
    };
    Compiler {
        entries: Vec::new(),
        faults,
    }
    .finish(&outside, &Pattern::default(), root)
}

/// A spot in the tree, with all that encloses it.
struct Place<V> {
    prefix: String,
    levels: Vec<Arc<Level<V>>>,
    infos: Vec<Arc<LevelInfo>>,
    settings: Arc<Settings>,
    listeners: Arc<[Listener]>,
}

impl<V: 'static> Place<V> {
    fn copy(&self) -> Self {
        Self {
            prefix: self.prefix.clone(),
            levels: self.levels.clone(),
            infos: self.infos.clone(),
            settings: self.settings.clone(),
            listeners: self.listeners.clone(),
        }
    }

    fn enter(&self, prefix: &Pattern, mut level: Level<V>) -> Self {
        let mut inner = self.copy();
        inner.prefix = prefix.as_str().to_owned();
        inner.infos.push(Arc::new(LevelInfo {
            prefix: inner.prefix.clone(),
            params: List::derive(|| prefix.names().map(str::to_owned).collect()),
            metadata: std::mem::take(&mut level.metadata),
        }));
        inner.levels.push(Arc::new(level));
        inner
    }

    /// The entry for a route's level directly inside this place.
    fn entry(
        &self,
        pattern: Pattern,
        kind: Kind,
        level: Level<V>,
        render: Option<Arc<Render<V>>>,
    ) -> RouteInfo {
        let Self {
            levels,
            infos,
            settings,
            listeners,
            ..
        } = self.enter(&pattern, level);
        let plan = Box::new(Plan::new(
            levels,
            render,
            listeners,
            settings.always_hands_off(),
        ));
        RouteInfo {
            pattern,
            name: None,
            kind,
            levels: infos,
            plan,
        }
    }
}

#[derive(Default)]
struct Compiler {
    entries: Vec<RouteInfo>,
    faults: Vec<Fault>,
}

impl Compiler {
    /// Makes a table of one scope: the root, or one that is built lazily.
    fn finish<V: MaybeSend + 'static>(
        mut self,
        outside: &Place<V>,
        prefix: &Pattern,
        body: Body<V>,
    ) -> Result<Table, BuildError> {
        let place = self.scope(outside, prefix, body);
        let miss = self.miss(&place, Kind::Miss);
        let Self {
            entries,
            mut faults,
        } = self;
        let table =
            miss.map(|miss| Table::assemble(entries, miss, outside.settings.clone(), &mut faults));
        table
            .filter(|_| faults.is_empty())
            .ok_or(BuildError { faults })
    }

    /// Adds the children of a scope, and gives the place inside it.
    fn scope<V: MaybeSend + 'static>(
        &mut self,
        outside: &Place<V>,
        prefix: &Pattern,
        body: Body<V>,
    ) -> Place<V> {
        self.count_layers(outside, prefix, &body.level);
        let place = outside.enter(prefix, body.level);
        for (own, child) in body.children {
            match child {
                Child::Route(route) => self.route(&place, &own, Kind::Route, route),
                Child::Fallback(route) => {
                    self.route(&place, &splat(&place.prefix, "rest"), Kind::Fallback, route);
                }
                Child::Scope(scope) => {
                    if let Some(scope) = scope.into_inner() {
                        self.nest(&place, &own, *scope.body);
                    }
                }
                Child::Lazy(build) => {
                    if let Some(build) = build.get() {
                        self.lazy(&place, &own, build.clone());
                    }
                }
            }
        }
        place
    }

    fn nest<V: MaybeSend + 'static>(&mut self, place: &Place<V>, own: &str, body: Body<V>) {
        let Some(pattern) = self.pattern(&place.prefix, own) else {
            // The faults inside it are to be listed too, but not this one again for each.
            let entries = std::mem::take(&mut self.entries);
            self.nest(place, "", body);
            self.entries = entries;
            return;
        };
        if self.is_too_deep(place, &pattern) {
            return body.dismantle();
        }
        let inner = self.scope(place, &pattern, body);
        // A scope that only groups routes has no URLs of its own to answer for.
        if !is_root(own) {
            let miss = self.miss(&inner, Kind::Miss);
            self.entries.extend(miss);
        }
    }

    fn lazy<V: MaybeSend + 'static>(&mut self, place: &Place<V>, own: &str, build: BuildScope<V>) {
        let Some(prefix) = self.pattern(&place.prefix, own) else {
            return;
        };
        let (outside, inside) = (place.copy(), place.enter(&prefix, Level::default()));
        let lazy = LazyTable::new(Box::new(move || {
            let mut compiler = Self::default();
            if compiler.is_too_deep(&outside, &prefix) {
                let faults = compiler.faults;
                return Err(BuildError { faults });
            }
            compiler.finish(&outside, &prefix, *build().body)
        }));
        let kind = Kind::Lazy(Maybe::derive(|| Some(lazy)));
        let stand_in = self.miss(&inside, kind);
        self.entries.extend(stand_in);
    }

    fn route<V: 'static>(&mut self, place: &Place<V>, own: &str, kind: Kind, route: Route<V>) {
        if let Some(pattern) = self.pattern(&place.prefix, own) {
            self.count_layers(place, &pattern, &route.level);
            let entry = place.entry(pattern, kind, *route.level, Some(route.render));
            self.entries.push(RouteInfo {
                name: route.name,
                ..entry
            });
        }
    }

    /// Notes a fault if it is.
    fn is_too_deep<V>(&mut self, outside: &Place<V>, prefix: &Pattern) -> bool {
        let is_too_deep = outside.levels.len() > MAX_DEPTH;
        if is_too_deep {
            self.faults.push(Fault::TooDeep {
                prefix: prefix.as_str().into(),
                limit: MAX_DEPTH,
            });
        }
        is_too_deep
    }

    /// Notes a fault for the level that passes the limit, and not again for those inside it.
    fn count_layers<V>(&mut self, outside: &Place<V>, pattern: &Pattern, level: &Level<V>) {
        let around: usize = outside.levels.iter().map(|level| level.layers()).sum();
        if Stages::is_used() && around <= MAX_LAYERS && around + level.layers() > MAX_LAYERS {
            self.faults.push(Fault::TooManyLayers {
                pattern: pattern.as_str().into(),
                limit: MAX_LAYERS,
            });
        }
    }

    /// The entry that stands for every URL under a place.
    fn miss<V: 'static>(&mut self, place: &Place<V>, kind: Kind) -> Option<RouteInfo> {
        let pattern = self.pattern(&place.prefix, &splat(&place.prefix, "_unmatched"))?;
        Some(place.entry(pattern.without_last_name(), kind, Level::default(), None))
    }

    fn pattern(&mut self, prefix: &str, own: &str) -> Option<Pattern> {
        if !Scopes::is_used() || matches!(prefix, "" | "/") {
            return self.parse(own);
        }
        let whole = self.parse(&Pattern::nested(prefix, own))?;
        // On its own too, so that a fault cannot be hidden by what stands before it.
        self.parse(own).map(|_| whole)
    }

    fn parse(&mut self, pattern: &str) -> Option<Pattern> {
        let note = |error: PatternError| {
            self.faults.push(Fault::Pattern {
                pattern: pattern.to_owned(),
                reason: error.to_string(),
            });
        };
        Pattern::parse(pattern).map_err(note).ok()
    }
}

/// A pattern for the prefix itself and for all that follows it.
fn splat(prefix: &str, name: &str) -> String {
    if is_root(prefix) {
        format!("/*{name}")
    } else {
        format!("(/*{name})")
    }
}

fn is_root(prefix: &str) -> bool {
    prefix.bytes().all(|byte| byte == b'/')
}
