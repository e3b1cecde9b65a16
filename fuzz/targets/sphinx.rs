#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| semigram_fuzz::automaton_file("input.lat", bytes));
