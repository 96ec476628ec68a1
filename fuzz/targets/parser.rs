#![no_main]

libfuzzer_sys::fuzz_target!(|input: &str| groeb::fuzzing::parser(input));
