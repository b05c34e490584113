//! Every scenario as a test of its own.

fn main() {
    proveout_harness::run_as_tests("scenarios");
}
