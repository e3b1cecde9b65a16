//! The boundary with `web/worker.js`, which has the other side of these three functions.

#![expect(unsafe_code, reason = "a module's imports and exports cannot be declared without it")]

use crate::answer::answer;
use crate::protocol::Part;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Writes the whole request there.
    fn write_request(buffer: *mut u8);
    /// Reads so many bytes of JSON, and keeps no pointer to them.
    fn receive_part(json: *const u8, length: usize);
}

/// Answers the request that the worker holds.
///
/// # Safety
/// `length` is the number of bytes that `write_request` writes.
#[unsafe(no_mangle)]
unsafe extern "C" fn run(length: usize) {
    std::panic::set_hook(Box::new(|panic| send(Part::Failure(format!("This is a fault in semigram: {panic}")))));
    let mut request = vec![0; length];
    // SAFETY: the buffer has `length` bytes.
    unsafe { write_request(request.as_mut_ptr()) };
    match serde_json::from_slice(&request) {
        Ok(request) => answer(&request, &mut send),
        Err(error) => send(Part::Failure(format!("The request cannot be read: {error}"))),
    }
}

fn send(part: Part) {
    let json = serde_json::to_vec(&part).expect("a part has no map, so it is always JSON");
    // SAFETY: the bytes outlive the call.
    unsafe { receive_part(json.as_ptr(), json.len()) };
}
