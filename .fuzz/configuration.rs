#![no_main]

mod exercise_configuration;

libfuzzer_sys::fuzz_target!(|input: &[u8]| exercise_configuration::exercise(input));
