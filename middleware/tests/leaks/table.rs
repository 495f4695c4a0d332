//! Random route tables, as plain data.

use fastrand::Rng;

/// Two session layers, such as one for staff and one for customers.
pub(crate) const REALMS: usize = 2;
pub(crate) const ROLES: [&str; 2] = ["clerk", "owner"];

/// A scope, or a route if it has a `core`.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub(crate) id: usize,
    pub(crate) ops: Vec<Op>,
    pub(crate) after: Option<Step>,
    pub(crate) layout: Option<Part>,
    pub(crate) slots: Vec<Part>,
    pub(crate) handler: Option<Handler>,
    pub(crate) has_error_view: bool,
    pub(crate) has_state: bool,
    pub(crate) is_lazy: bool,
    pub(crate) core: Option<Part>,
    /// Whether the route's core is an HTTP service.
    pub(crate) is_service: bool,
    /// Every other route has one, and some visits post to it.
    pub(crate) action: Option<Step>,
    pub(crate) children: Vec<Level>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    Filter(Step),
    Session(usize),
    RequireLogin,
    Roles(&'static str),
    Retry,
    Timeout(u64),
    /// A layer that makes a page of a failure.
    Recover,
    /// A filter that lets any cache keep the response.
    Public,
    /// An HTTP layer that does the same.
    HttpPublic,
    /// An HTTP layer that answers a visitor who has no token.
    HttpGuard,
    /// An action layer whose commits fail at random.
    Transaction,
    RetryActions,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Handler {
    Page,
    Redirect,
    PassOn,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Before,
    After,
    Action,
    Layout,
    Slot,
    DeferredSlot,
    Route,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) id: usize,
    pub(crate) kind: Kind,
    pub(crate) reads_visitor: bool,
    /// Whether a failure takes its headers with it. Those of a scope's own steps stay.
    pub(crate) sets_header: bool,
    pub(crate) cache: Option<Cache>,
}

/// A fetch and its show.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) step: Step,
    /// From the inside out. The cache and the hand-off go around these.
    pub(crate) layers: Vec<Op>,
    pub(crate) hands_off: bool,
    /// For a layout, whether it is optional. For a slot, whether it has an error view.
    pub(crate) contains_failure: bool,
    /// For a layout.
    pub(crate) waits_for_route: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cache {
    Public,
    Keyed,
}

pub(crate) struct Generator<'a> {
    pub(crate) rng: &'a mut Rng,
    pub(crate) ids: usize,
}

impl Generator<'_> {
    fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(..count) == 0
    }

    fn id(&mut self) -> usize {
        self.ids += 1;
        self.ids
    }

    pub(crate) fn level(&mut self, depth: usize) -> Level {
        let is_route = depth == 3 || (depth > 0 && self.one_in(2));
        let mut ops: Vec<_> = (0..self.rng.usize(..4))
            .map(|_| self.op(is_route))
            .collect();
        if depth == 0 && !self.one_in(4) {
            ops.insert(0, Op::Session(0));
        }
        let layout = self.one_in(2).then(|| self.part(Kind::Layout, is_route));
        // Only a layout places slots.
        let slots = layout.as_ref().map_or(0, |_| self.rng.usize(..3));
        let handlers = [Handler::Page, Handler::Redirect, Handler::PassOn];
        let children = if is_route { 0 } else { self.rng.usize(1..3) };
        let is_service = is_route && self.one_in(4);
        let mut core = is_route.then(|| self.part(Kind::Route, true));
        if let Some(core) = core.as_mut().filter(|_| is_service) {
            (core.layers, core.step.cache) = (Vec::new(), None);
        }
        Level {
            id: self.id(),
            ops,
            after: self.one_in(4).then(|| self.step(Kind::After, false)),
            layout,
            slots: (0..slots)
                .map(|_| self.part(Kind::Slot, is_route))
                .collect(),
            handler: self.one_in(4).then(|| handlers[self.rng.usize(..3)]),
            has_error_view: self.one_in(2),
            has_state: self.one_in(3),
            is_lazy: self.one_in(4),
            core,
            is_service,
            action: (is_route && !is_service).then(|| self.step(Kind::Action, false)),
            children: (0..children).map(|_| self.level(depth + 1)).collect(),
        }
    }

    fn op(&mut self, is_route: bool) -> Op {
        match self.rng.u8(..17) {
            0..3 => Op::Filter(self.step(Kind::Before, is_route)),
            3 => Op::RequireLogin,
            4 => Op::Roles(ROLES[self.rng.usize(..2)]),
            5 => Op::Recover,
            6 | 7 => Op::Public,
            8 => Op::HttpPublic,
            9 => Op::HttpGuard,
            10 | 11 => Op::Transaction,
            12 => Op::RetryActions,
            _ => self.layer(),
        }
    }

    fn layer(&mut self) -> Op {
        match self.rng.u8(..5) {
            0 | 1 => Op::Session(self.rng.usize(..REALMS)),
            2 | 3 => Op::Retry,
            _ => Op::Timeout(self.rng.u64(10..120)),
        }
    }

    fn step(&mut self, kind: Kind, sets_header: bool) -> Step {
        Step {
            id: self.id(),
            kind,
            reads_visitor: self.one_in(3),
            sets_header,
            cache: None,
        }
    }

    fn part(&mut self, kind: Kind, is_route: bool) -> Part {
        let is_deferred = kind == Kind::Slot && self.one_in(4);
        let mut step = self.step(
            if is_deferred {
                Kind::DeferredSlot
            } else {
                kind
            },
            is_route,
        );
        let mut layers: Vec<_> = (0..self.rng.usize(..3)).map(|_| self.layer()).collect();
        if self.one_in(4) {
            step.cache = Some([Cache::Public, Cache::Keyed][self.rng.usize(..2)]);
            // A session belongs outside a cache, whose key must name the visitor.
            layers.retain(|it| !matches!(it, Op::Session(_)));
        }
        Part {
            step,
            layers,
            hands_off: !self.one_in(3),
            contains_failure: self.one_in(2),
            waits_for_route: self.one_in(4),
        }
    }
}

impl Level {
    /// The levels from here to one of its routes.
    pub(crate) fn random_path(&self, rng: &mut Rng) -> Vec<&Self> {
        let child = |level: &&'_ Self| (!level.children.is_empty()).then_some(level.children.len());
        let mut path = vec![self];
        while let Some(count) = path.last().and_then(child) {
            path.push(&path[path.len() - 1].children[rng.usize(..count)]);
        }
        path
    }

    pub(crate) fn parts(&self) -> impl Iterator<Item = &Part> {
        self.layout.iter().chain(&self.slots).chain(&self.core)
    }
}
