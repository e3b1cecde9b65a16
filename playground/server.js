// Serves `dist` to this machine alone. Any server of static files would do as well.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { fileURLToPath } from "node:url";

const TYPES = {
  ".css": "text/css; charset=utf-8",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

async function respond(request, response) {
  const name = request.url.split("?")[0].slice(1) || "index.html";
  // `dist` has no folders, so a name with a slash in it is none of its files.
  const type = /^[\w-]+\.\w+$/.test(name) && TYPES[extname(name)];
  const body = type && (await readFile(new URL(`dist/${name}`, import.meta.url)).catch(() => null));
  if (body) response.writeHead(200, { "content-type": type }).end(body);
  else response.writeHead(404, { "content-type": "text/plain" }).end("not found\n");
}

/** Port 0 is any free one. */
export function serve(port) {
  return new Promise((resolve, reject) => {
    const server = createServer(respond).on("error", reject);
    server.listen(port, "127.0.0.1", () => resolve({ server, url: `http://127.0.0.1:${server.address().port}/` }));
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { url } = await serve(Number(process.env.PORT ?? 8080)).catch((error) => {
    if (error.code !== "EADDRINUSE") throw error;
    return serve(0);
  });
  console.log(`The playground is at ${url}`);
}
