/* Calls the parser of lib.rs. */

#include <assert.h>
#include <stdint.h>
#include <string.h>

int64_t add_up(const char *text, size_t length);

/* Rust's own `alloc` was compiled to unwind, and so names this. Under panic = "abort" nothing calls it. */
void rust_eh_personality(void) {}

static int64_t value_of(const char *text) { return add_up(text, strlen(text)); }

int main(void) {
    assert(value_of("1 + (20 + 300)") == 321);
    assert(value_of("1 + + 2") == -5);
    assert(value_of("1 + 99999999999999999999") == -5);
    return 0;
}
