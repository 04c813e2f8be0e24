#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| regroove::fuzzing::json(text));
