//! The likeliest mistakes give short errors that say what to do. `TRYBUILD=overwrite` renews them.

#[rustversion::attr(not(stable(1.95)), ignore = "the wording is that of Rust 1.95")]
#[test]
fn each_mistake_gets_a_helpful_error() {
    trybuild::TestCases::new().compile_fail("mistakes/*.rs");
}
