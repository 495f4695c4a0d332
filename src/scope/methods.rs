//! The methods that routes, scopes and the router's builder have in common, written once. They are
//! inherent, so that users need no trait in scope and rustdoc lists them on each type.

/// For a type with a `Level<V>` at `self.$path`.
macro_rules! level_methods {
    ($($path:ident).+) => {
        /// Wraps everything that is declared after it at this level, the after filters, and all that
        /// is inside. So of two layers the first is the outer one, as in a `ServiceBuilder`.
        ///
        /// The layer is applied once, so a limit on a scope is shared by all of its routes. A page
        /// that it gives without calling what is inside it is not put in this level's layout.
        pub fn layer<L>(mut self, layer: L) -> Self
        where
            L: tower_layer::Layer<$crate::Next<V>>,
            L::Service: $crate::Step<$crate::NavigationRequest, Response = $crate::Page<V>>,
        {
            let service = $crate::step::erase::service(layer.layer($crate::Next::new()));
            self.$($path).+.ops.push($crate::pipeline::Op::Layer(service));
            self
        }

        /// Short for [`layer`](Self::layer) with [`around`](crate::around), whose closure then knows
        /// that it gets a page.
        pub fn around<F, Fut>(self, f: F) -> Self
        where
            F: FnOnce($crate::NavigationRequest, $crate::Inner<$crate::Page<V>>) -> Fut,
            F: Clone + MaybeSend + MaybeSync + 'static,
            Fut: Future<Output = Result<$crate::Page<V>, tower::BoxError>> + MaybeSend + 'static,
        {
            self.layer($crate::around(f))
        }

        /// Wraps each action at this level or inside it, and nothing else: in a transaction, say. Of two
        /// such layers the first is the outer one, and a scope's are outside a route's.
        ///
        /// The layer gets `Ok` only if the action succeeded. A form that is [invalid](crate::Invalid), a
        /// failure and a redirect that was raised are all errors. If the layer fails after a success,
        /// the cookies, headers and flash message of that success are not sent.
        ///
        /// It is applied once, is called when the form has been read, and goes on to its end if the
        /// visitor leaves. If it calls the action again, that fails, unless the action is a
        /// `repeatable` `action_fn`.
        pub fn action_layer<L>(mut self, layer: L) -> Self
        where
            L: tower_layer::Layer<$crate::Inner<$crate::Redirect>>,
            L::Service: $crate::Step<$crate::NavigationRequest, Response = $crate::Redirect>,
        {
            self.$($path).+.action_layers.push($crate::pipeline::action_layer::<V, L>(layer));
            self
        }

        /// Adds a filter that runs before the page is made. It can attach data, or stop the
        /// navigation with an error, a [`Redirect`](crate::Redirect) or a [`Cancel`](crate::Cancel).
        pub fn before<F, Fut>(self, f: F) -> Self
        where
            F: FnOnce($crate::NavigationRequest) -> Fut + Clone + MaybeSend + MaybeSync + 'static,
            Fut: Future<Output = Result<(), tower::BoxError>> + MaybeSend + 'static,
        {
            self.filter($crate::Filter::new().before(f))
        }

        /// Like [`before`](Self::before), with a service.
        pub fn before_service(
            self,
            service: impl $crate::Step<$crate::NavigationRequest, Response = ()>,
        ) -> Self {
            self.filter($crate::Filter::new().before_service(service))
        }

        /// Adds a filter that runs on the page, if nothing failed, before layouts go around it.
        pub fn after<F, Fut>(self, f: F) -> Self
        where
            F: FnOnce($crate::NavigationRequest, $crate::Page<V>) -> Fut,
            F: Clone + MaybeSend + MaybeSync + 'static,
            Fut: Future<Output = Result<$crate::Page<V>, tower::BoxError>> + MaybeSend + 'static,
        {
            self.filter($crate::Filter::new().after(f))
        }

        /// Like [`after`](Self::after), with a service.
        pub fn after_service<S>(self, service: S) -> Self
        where
            S: $crate::Step<($crate::NavigationRequest, $crate::Page<V>), Response = $crate::Page<V>>,
        {
            self.filter($crate::Filter::new().after_service(service))
        }

        /// Adds both halves of a [`Filter`](crate::Filter).
        pub fn filter(mut self, filter: $crate::Filter<V>) -> Self {
            let level = &mut self.$($path).+;
            level.ops.extend(filter.befores.into_iter().map($crate::pipeline::Op::Before));
            level.afters.extend(filter.afters);
            self
        }

        /// Sets the [`Layout`](crate::Layout) of this level, in place of any set before.
        pub fn layout(mut self, layout: $crate::Layout<V>) -> Self {
            self.$($path).+.layout = Some(layout);
            self
        }

        /// Fills a slot. If a level inside this one fills it too, this [`Slot`](crate::Slot) runs
        /// only for an error page that is shown without that level.
        pub fn slot(
            mut self,
            name: impl Into<std::borrow::Cow<'static, str>>,
            slot: $crate::Slot<V>,
        ) -> Self {
            let (slots, name) = (&mut self.$($path).+.slots, name.into());
            slots.retain(|(other, _)| *other != name);
            slots.push((name, slot));
            self
        }

        /// Attaches a fixed value, which every step can read as the
        /// [nearest](crate::NavigationRequest::metadata) of its type or in a
        /// [chain](crate::NavigationRequest::metadata_chain).
        pub fn metadata<T: Clone + MaybeSend + MaybeSync + 'static>(mut self, value: T) -> Self {
            self.$($path).+.metadata.push(std::sync::Arc::new(value));
            self
        }

        /// Sets the size in bytes past which a form that is posted here is a 413, files included. The
        /// nearest setting counts, and the default is 2 MiB.
        pub fn max_form_size(mut self, bytes: usize) -> Self {
            self.$($path).+.max_form_size = Some(bytes);
            self
        }

        /// Adds an error handler. An error from any step of a navigation goes to the route's
        /// handlers, then to each scope's from the inside out, and last to an error view.
        ///
        /// A handler gives a page, which has the error's status unless it sets one; or fails with a
        /// redirect, with another error, or with `Err(error.into())` to pass this one on.
        pub fn on_error<F, Fut>(mut self, handler: F) -> Self
        where
            F: FnOnce($crate::NavigationRequest, $crate::NavigationError) -> Fut,
            F: Clone + MaybeSend + MaybeSync + 'static,
            Fut: Future<Output = Result<$crate::Page<V>, tower::BoxError>> + MaybeSend + 'static,
        {
            self.$($path).+.handlers.push($crate::step::erase::closure_with(handler));
            self
        }

        /// Adds a hook that runs exactly once for each navigation that matches here, however it
        /// ends, even if its future is dropped. It is told the ending after the layers
        /// [around the router](crate::Router::wrap). Preloads do not count.
        ///
        /// If such a layer has gone on to call the router again, the state of the earlier call is closed
        /// by then.
        pub fn on_finish<F>(mut self, hook: F) -> Self
        where
            F: Fn(&$crate::NavigationRequest, $crate::Ending) + MaybeSend + MaybeSync + 'static,
        {
            self.$($path).+.hooks.on_finish.push(std::sync::Arc::new(hook));
            self
        }
    };
}

/// For a type with a `Scope<V>` at `self.$path`.
macro_rules! scope_methods {
    ($($path:ident)?) => {
        /// Adds a route. The order in which routes are added makes no difference.
        ///
        /// A pattern has `:param`s, `*splat`s and `(optional)` parts. Faults in it are reported
        /// when the router is built.
        pub fn route(mut self, pattern: &str, route: impl $crate::IntoRoute<V>) -> Self {
            self$(.$path)?.add(pattern, $crate::scope::Child::Route(route.into_route()));
            self
        }

        /// Adds the route of a [typed path](crate::path). The path's pattern is whole: the router
        /// is not built unless it begins with the prefixes of the scopes that the route is in.
        pub fn at<P: $crate::TypedPath>(mut self, route: impl $crate::IntoRoute<V>) -> Self {
            self$(.$path)?.add(P::PATTERN, $crate::scope::Child::At(route.into_route()));
            self
        }

        /// Adds a route for every URL under this scope that no other matches. What follows the
        /// prefix is in the splat `rest`.
        pub fn fallback(mut self, route: impl $crate::IntoRoute<V>) -> Self {
            self$(.$path)?.add("", $crate::scope::Child::Fallback(route.into_route()));
            self
        }

        /// Adds a scope under a prefix, which may have params, or be empty to only group routes.
        /// Unless it is empty, the scope also answers for the misses under it.
        pub fn nest(mut self, prefix: &str, scope: $crate::Scope<V>) -> Self {
            self$(.$path)?.add(prefix, $crate::scope::Child::Scope(scope));
            self
        }

        /// Adds the routes of a scope with no prefix. Its filters and its layout cover those routes
        /// alone, and no miss. Short for `nest("", scope)`.
        pub fn merge(self, scope: $crate::Scope<V>) -> Self {
            self.nest("", scope)
        }

        /// Like [`nest`](Self::nest), but builds the scope on first use.
        ///
        /// Since its routes are not known before, it counts as a splat under its prefix, and a
        /// fault in it is a 500 for the URLs there.
        pub fn nest_lazy<F>(mut self, prefix: &str, build: F) -> Self
        where
            F: Fn() -> $crate::Scope<V> + MaybeSend + MaybeSync + 'static,
        {
            let build = std::sync::Arc::new(build);
            self$(.$path)?.add(prefix, $crate::scope::Child::Lazy(std::sync::Arc::new(move |compile| {
                let build = build.clone();
                $crate::table::LazyTable::new(move || compile(build()))
            })));
            self
        }

        /// Sets the view for errors with this status, here and in inner scopes that have none.
        /// See [`ErrorViews::view`](crate::ErrorViews::view).
        pub fn error_view<F, P>(self, status: http::StatusCode, view: F) -> Self
        where
            F: Fn($crate::NavigationRequest, $crate::NavigationError) -> P,
            F: MaybeSend + MaybeSync + 'static,
            P: $crate::IntoPage<View = V>,
        {
            self.error_views($crate::ErrorViews::new().view(status, view))
        }

        /// Sets several error views at once.
        pub fn error_views(mut self, views: $crate::ErrorViews<V>) -> Self {
            self$(.$path)?.level.error_views.append(views);
            self
        }

        /// Gives the scope state, which its layout, its slots and all inside it can
        /// [`get`](crate::NavigationRequest::get).
        ///
        /// It is made when a navigation enters the scope and has passed its filters, kept for the
        /// [`Stay`](crate::Stay), and dropped on leaving.
        pub fn state<F, Fut, T>(self, open: F) -> Self
        where
            F: FnOnce($crate::NavigationRequest) -> Fut + Clone + MaybeSend + MaybeSync + 'static,
            Fut: Future<Output = Result<T, tower::BoxError>> + MaybeSend + 'static,
            T: Clone + MaybeSend + MaybeSync + 'static,
        {
            self.state_with_close(open, |_| ())
        }

        /// Like [`state`](Self::state), and calls `close` on leaving: exactly once for each time
        /// that `open` succeeded, and for inner scopes before outer ones.
        pub fn state_with_close<F, Fut, T, C>(mut self, open: F, close: C) -> Self
        where
            F: FnOnce($crate::NavigationRequest) -> Fut + Clone + MaybeSend + MaybeSync + 'static,
            Fut: Future<Output = Result<T, tower::BoxError>> + MaybeSend + 'static,
            T: Clone + MaybeSend + MaybeSync + 'static,
            C: FnOnce(&T) + Clone + MaybeSend + MaybeSync + 'static,
        {
            let open = async move |nav| Ok($crate::request::ScopeState::new(open(nav).await?, close));
            self$(.$path)?.level.states.push($crate::step::erase::closure(open));
            self
        }

        /// Adds a before filter that can [`get`](crate::NavigationRequest::get) the scope's
        /// [state](Self::state). It runs on every navigation, once that is open.
        ///
        /// The scope's layout, its slots and all inside it wait for it, and see what it attaches.
        pub fn prepare<F, Fut>(mut self, f: F) -> Self
        where
            F: FnOnce($crate::NavigationRequest) -> Fut + Clone + MaybeSend + MaybeSync + 'static,
            Fut: Future<Output = Result<(), tower::BoxError>> + MaybeSend + 'static,
        {
            self$(.$path)?.level.prepares.extend($crate::Filter::<V>::new().before(f).befores);
            self
        }

        /// Like [`prepare`](Self::prepare), with a service.
        pub fn prepare_service(
            mut self,
            service: impl $crate::Step<$crate::NavigationRequest, Response = ()>,
        ) -> Self {
            let filter = $crate::Filter::<V>::new().before_service(service);
            self$(.$path)?.level.prepares.extend(filter.befores);
            self
        }

        /// Handles events of type `E` that are [emitted](crate::Navigator::emit) while this scope
        /// is live in a client.
        pub fn on_event<E, F>(mut self, handler: F) -> Self
        where
            E: 'static,
            F: Fn(&E, &$crate::Stay) + MaybeSend + MaybeSync + 'static,
        {
            self$(.$path)?.level.hooks.on_event.push(std::sync::Arc::new(move |event, stay| {
                if let Some(event) = event.downcast_ref() {
                    handler(event, stay);
                }
            }));
            self
        }
    };
}

pub(crate) use level_methods;
pub(crate) use scope_methods;
