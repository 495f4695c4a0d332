/// Declares structs that stand for patterns, so that a wrong link does not compile.
///
/// ```
/// use tower_nav::{Html, Redirect, Route, Router, path};
///
/// path! {
///     pub Home = "/";
///     pub Books = "/books" ? { q: Option<String> };
///     pub Book = "/books/:id" { id: u32 };
/// }
///
/// let book = Route::show(|nav| {
///     let Book { id } = nav.path_as()?;
///     let next = nav.href(Book { id: id.saturating_add(1) })?;
///     Ok(Html::markup(format!(r#"<a href="{}">Next</a>"#, Html::text(next.as_str()))))
/// });
/// let router = Router::builder()
///     .at::<Home>(Redirect::to(Books { q: None }))
///     .at::<Books>(Route::show(|_| Html::text("All books")))
///     .at::<Book>(book)
///     .build()?;
/// # Ok::<_, tower_nav::BuildError>(())
/// ```
///
/// The first braces have a field for each param, and those after `?` one for each key of the query. A
/// field's type needs `FromStr` and `Display`. It is an `Option` for a param in an optional part and
/// for a key that may be absent, and a `Vec` for a key that may repeat. Attributes such as
/// `#[derive(Clone)]` go before the name, and the fields are as visible as the struct. A
/// `#[cfg]` goes on the whole macro. Before a sign that is not ASCII, such as `–`, write a param as `{name}`.
///
/// End the first braces with `..` to leave params out, as in `Book = "/:lang/books/:id" { id: u32, .. }`
/// or `Home = "/:lang" { .. }`. A link or a redirect then keeps their values from the current page,
/// and fails if that has none.
///
/// Each struct is a [`TypedPath`](crate::TypedPath), and converts into a [`Target`](crate::Target).
/// That is what [`href`](crate::NavigationRequest::href), [`Redirect::to`](crate::Redirect::to) and a
/// [`Navigator`](crate::Navigator) take. They fail if a value cannot stand in a path, as an empty one,
/// `.` and `..` cannot. For a splat that may be empty, write `(/*rest)` and use an `Option`.
#[macro_export]
macro_rules! path {
    ($(
        $(#[$meta:meta])* $vis:vis $name:ident = $pattern:literal
        $({ $($params:tt)* })? $(? { $($keys:tt)* })?
    );+ $(;)?) => {
        $($crate::__one_path!([$(#[$meta])*] $vis $name $pattern [$($($params)*)?] [$($($keys)*)?]);)+
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __one_path {
    (@struct [$($meta:tt)*] $vis:vis $name:ident) => {
        $($meta)* $vis struct $name;
    };
    (@struct [$($meta:tt)*] $vis:vis $name:ident $($(#[$own:meta])* $field:ident: $type:ty,)+) => {
        $($meta)* $vis struct $name { $($(#[$own])* $vis $field: $type,)+ }
    };
    (@name $field:ident) => {
        const { $crate::__private::unraw(::core::stringify!($field)) }
    };
    (
        $meta:tt $vis:vis $name:ident $pattern:literal
        [$($(#[$param_meta:meta])* $param:ident: $param_type:ty,)* ..] $keys:tt
    ) => {
        $crate::__one_path!(@keeps true, $meta $vis $name $pattern [$($(#[$param_meta])* $param: $param_type),*] $keys);
    };
    ($meta:tt $vis:vis $name:ident $pattern:literal $params:tt $keys:tt) => {
        $crate::__one_path!(@keeps false, $meta $vis $name $pattern $params $keys);
    };
    (
        @keeps $keeps:literal, $meta:tt $vis:vis $name:ident $pattern:literal
        [$($(#[$param_meta:meta])* $param:ident: $param_type:ty),* $(,)?]
        [$($(#[$key_meta:meta])* $key:ident: $key_type:ty),* $(,)?]
    ) => {
        $crate::__one_path!(
            @struct $meta $vis $name
            $($(#[$param_meta])* $param: $param_type,)* $($(#[$key_meta])* $key: $key_type,)*
        );

        const _: () = {
            let fields = [$(
                ($crate::__one_path!(@name $param), <$param_type as $crate::__private::Field<_>>::ARITY)
            ),*];
            if let ::core::option::Option::Some(message) = $crate::__private::check($pattern, &fields, $keeps) {
                ::core::panic!("{}", message.as_str());
            }
        };

        impl $crate::TypedPath for $name {
            const PATTERN: &'static str = $pattern;

            fn from_request(
                _nav: &$crate::NavigationRequest,
            ) -> ::core::result::Result<Self, $crate::NavigationError> {
                ::core::result::Result::Ok(Self {
                    $($param: $crate::__private::Field::param(_nav, $crate::__one_path!(@name $param))?,)*
                    $($key: $crate::__private::Field::query(_nav, $crate::__one_path!(@name $key))?,)*
                })
            }
        }

        impl ::core::convert::From<&$name> for $crate::Target {
            fn from(_path: &$name) -> Self {
                static TEMPLATE: $crate::__private::Template =
                    $crate::__private::Template::new($pattern, &[$($crate::__one_path!(@name $param)),*]);
                $crate::__private::Link::new(&TEMPLATE)
                    $(.param($crate::__one_path!(@name $param), &_path.$param))*
                    $(.query($crate::__one_path!(@name $key), &_path.$key))*
                    .finish($keeps)
            }
        }

        impl ::core::convert::From<$name> for $crate::Target {
            fn from(path: $name) -> Self {
                Self::from(&path)
            }
        }
    };
}
