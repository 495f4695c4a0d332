//! Flattening the tree of scopes into a table with a plan for each entry.

use std::sync::Arc;

use super::route::Route;
use super::{Child, Scope};
use crate::error::{BuildError, Fault};
use crate::pattern::{Pattern, PatternError};
use crate::pipeline::{Level, Listener, Plan};
use crate::platform::{MaybeSend, dyn_shared};
use crate::step::renderer::Renderer;
use crate::table::{Kind, LazyTable, LevelInfo, Methods, RouteInfo, Settings, Table};

// Layouts and layers nest futures, which take stack to poll. In a debug build this many of both
// fit on a 2 MB thread, with room for the host and the steps.
const MAX_DEPTH: usize = 128;
const MAX_LAYERS: usize = 128;

/// Makes a lazy scope's table, given the way to compile that scope.
pub(crate) type Defer<V> = Arc<dyn_shared!(Fn(Compile<V>) -> LazyTable)>;
type Compile<V> = Arc<dyn_shared!(Fn(Scope<V>) -> Result<Table, BuildError>)>;

/// The levels around a spot in the tree, from the root inward.
struct Ancestors<V> {
    levels: Vec<Arc<Level<V>>>,
    infos: Vec<Arc<LevelInfo>>,
}

impl<V> Ancestors<V> {
    fn prefix(&self) -> &str {
        self.infos.last().map_or("", |info| &info.prefix)
    }

    fn copy(&self) -> Self {
        let (levels, infos) = (self.levels.clone(), self.infos.clone());
        Self { levels, infos }
    }

    fn with(&self, pattern: &Pattern, mut level: Level<V>) -> Self {
        let mut inner = self.copy();
        inner.infos.push(Arc::new(LevelInfo {
            prefix: pattern.as_str().to_owned(),
            params: pattern.names().map(str::to_owned).collect(),
            metadata: std::mem::take(&mut level.metadata),
            layout_mark: Default::default(),
        }));
        inner.levels.push(Arc::new(level));
        inner
    }
}

pub(crate) struct Compiler {
    settings: Arc<Settings>,
    listeners: Arc<[Listener]>,
    entries: Vec<RouteInfo>,
    faults: Vec<Fault>,
}

impl Compiler {
    pub(crate) fn new(
        settings: Arc<Settings>,
        listeners: Arc<[Listener]>,
        faults: Vec<Fault>,
    ) -> Self {
        let entries = Vec::new();
        Self {
            settings,
            listeners,
            entries,
            faults,
        }
    }

    pub(crate) fn root<V: MaybeSend + 'static>(self, root: Scope<V>) -> Result<Table, BuildError> {
        let (levels, infos) = Default::default();
        self.table(&Ancestors { levels, infos }, &Pattern::default(), root)
    }

    /// Makes a table of one scope: the root, or one that is built lazily.
    fn table<V: MaybeSend + 'static>(
        mut self,
        outside: &Ancestors<V>,
        prefix: &Pattern,
        scope: Scope<V>,
    ) -> Result<Table, BuildError> {
        let (inside, inner_misses) = self.scope(outside, prefix, scope);
        let miss = self.miss(&inside, Kind::Miss);
        let mut faults = self.faults;
        let table = miss.map(|miss| {
            let misses = only(inner_misses).into_iter().chain([miss]).collect();
            Table::assemble(self.entries, misses, self.settings, &mut faults)
        });
        table
            .filter(|_| faults.is_empty())
            .ok_or(BuildError { faults })
    }

    /// Adds the children of a scope. Gives their ancestors, and the misses of those nested at `/`.
    fn scope<V: MaybeSend + 'static>(
        &mut self,
        outside: &Ancestors<V>,
        prefix: &Pattern,
        scope: Scope<V>,
    ) -> (Ancestors<V>, Vec<RouteInfo>) {
        self.count_layers(outside, prefix, &scope.level);
        let inside = outside.with(prefix, *scope.level);
        let mut misses = Vec::new();
        for (own, child) in scope.children {
            match child {
                Child::Route(route) => self.route(&inside, &own, Kind::Route, route),
                Child::Fallback(route) => {
                    self.route(
                        &inside,
                        &splat(inside.prefix(), "rest"),
                        Kind::Fallback,
                        route,
                    );
                }
                Child::Scope(scope) => misses.extend(self.nest(&inside, &own, scope)),
                Child::At(route) => {
                    if let Some(own) = self.without_prefix(inside.prefix(), &own) {
                        self.route(&inside, &own, Kind::Route, route);
                    }
                }
                Child::Lazy(defer) => misses.extend(self.lazy(&inside, &own, &defer)),
            }
        }
        (inside, misses)
    }

    /// Adds a scope. Gives the misses that have the prefix of the scope around it.
    fn nest<V: MaybeSend + 'static>(
        &mut self,
        outside: &Ancestors<V>,
        own: &str,
        scope: Scope<V>,
    ) -> Vec<RouteInfo> {
        let Some(pattern) = self.pattern(outside.prefix(), own) else {
            // The faults inside it are to be listed too, but not this one again for each.
            let entries = std::mem::take(&mut self.entries);
            self.nest(outside, "", scope);
            self.entries = entries;
            return Vec::new();
        };
        if let Err(fault) = check_depth(outside, &pattern) {
            self.faults.push(fault);
            scope.dismantle();
            return Vec::new();
        }
        let (inside, inner_misses) = self.scope(outside, &pattern, scope);
        self.add_miss(&inside, own, inner_misses)
    }

    /// Adds the miss of a scope, or gives it if the scope has the prefix of the one around it.
    fn add_miss<V: 'static>(
        &mut self,
        inside: &Ancestors<V>,
        own: &str,
        inner_misses: Vec<RouteInfo>,
    ) -> Vec<RouteInfo> {
        // A scope that only groups routes has no URLs of its own to answer for.
        if own.is_empty() {
            return inner_misses;
        }
        let miss = only(inner_misses).or_else(|| self.miss(inside, Kind::Miss));
        if is_root(own) {
            return Vec::from_iter(miss);
        }
        self.entries.extend(miss);
        Vec::new()
    }

    /// Adds a scope whose table is made later, by what `defer` is given.
    fn lazy<V: MaybeSend + 'static>(
        &mut self,
        outside: &Ancestors<V>,
        own: &str,
        defer: &Defer<V>,
    ) -> Vec<RouteInfo> {
        let Some(prefix) = self.pattern(outside.prefix(), own) else {
            return Vec::new();
        };
        let (outside, inside) = (outside.copy(), outside.with(&prefix, Level::default()));
        let (settings, listeners) = (self.settings.clone(), self.listeners.clone());
        let lazy = defer(Arc::new(move |scope| {
            if let Err(fault) = check_depth(&outside, &prefix) {
                scope.dismantle();
                return Err(BuildError {
                    faults: vec![fault],
                });
            }
            Self::new(settings.clone(), listeners.clone(), Vec::new())
                .table(&outside, &prefix, scope)
        }));
        let stand_in = self.miss(&inside, Kind::Lazy(lazy));
        self.entries.extend(stand_in);
        // This miss never runs. Where it would answer, the built scope's own does.
        self.add_miss(&inside, own, Vec::new())
    }

    /// What a typed path's pattern adds to the prefix of its scope.
    fn without_prefix(&mut self, prefix: &str, whole: &str) -> Option<String> {
        let own = self.parse(whole)?.under(prefix).map(str::to_owned);
        if own.is_none() {
            self.faults.push(Fault::Pattern {
                pattern: whole.to_owned(),
                reason: format!(
                    "the typed path `{whole}` is in a scope at `{prefix}`, so it must be that, or that and more segments"
                ),
            });
        }
        own
    }

    fn route<V: 'static>(
        &mut self,
        outside: &Ancestors<V>,
        own: &str,
        kind: Kind,
        route: Route<V>,
    ) {
        if let Some(pattern) = self.pattern(outside.prefix(), own) {
            self.count_layers(outside, &pattern, &route.level);
            if route.methods.is_service && route.methods.has_action {
                self.faults.push(Fault::Setting {
                    setting: format!("the action of `{}`", pattern.as_str()),
                    reason: "the route is a service, which takes its POSTs itself".into(),
                });
            }
            let core = Some((route.renderer, route.methods));
            let mut entry = self.entry(outside, pattern, kind, *route.level, core);
            entry.name = route.name;
            self.entries.push(entry);
        }
    }

    /// The entry that stands for every URL under a scope.
    fn miss<V: 'static>(&mut self, outside: &Ancestors<V>, kind: Kind) -> Option<RouteInfo> {
        let pattern = self.pattern(outside.prefix(), &splat(outside.prefix(), "_unmatched"))?;
        Some(self.entry(
            outside,
            pattern.without_last_name(),
            kind,
            Level::default(),
            None,
        ))
    }

    fn entry<V: 'static>(
        &self,
        outside: &Ancestors<V>,
        pattern: Pattern,
        kind: Kind,
        level: Level<V>,
        core: Option<(Arc<Renderer<V>>, Methods)>,
    ) -> RouteInfo {
        let (renderer, methods) = core.unzip();
        let methods = methods.unwrap_or(Methods::PAGE);
        let is_served = level.is_served;
        let Ancestors { levels, infos } = outside.with(&pattern, level);
        RouteInfo {
            pattern,
            name: None,
            kind,
            methods,
            is_served,
            levels: infos,
            unplaced_slots: Default::default(),
            plan: Box::new(Plan::new(levels, renderer, methods, self.listeners.clone())),
        }
    }

    /// Notes a fault for the level that passes the limit, and not again for those inside it.
    fn count_layers<V>(&mut self, outside: &Ancestors<V>, pattern: &Pattern, level: &Level<V>) {
        let around: usize = outside.levels.iter().map(|it| it.count_layers()).sum();
        if around <= MAX_LAYERS && around + level.count_layers() > MAX_LAYERS {
            self.faults.push(Fault::TooManyLayers {
                pattern: pattern.as_str().into(),
                limit: MAX_LAYERS,
            });
        }
    }

    fn pattern(&mut self, prefix: &str, own: &str) -> Option<Pattern> {
        if matches!(prefix, "" | "/") {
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

fn check_depth<V>(outside: &Ancestors<V>, prefix: &Pattern) -> Result<(), Fault> {
    if outside.levels.len() > MAX_DEPTH {
        let (prefix, limit) = (prefix.as_str().into(), MAX_DEPTH);
        return Err(Fault::TooDeep { prefix, limit });
    }
    Ok(())
}

/// One scope at `/` answers for the misses of the scope around it. Of several, none does.
fn only(mut misses: Vec<RouteInfo>) -> Option<RouteInfo> {
    misses.pop().filter(|_| misses.is_empty())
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
