#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| semigram_fuzz::grammar_file("input.y", bytes));
