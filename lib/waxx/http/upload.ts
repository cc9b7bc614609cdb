import { randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import { mkdir, rm } from "node:fs/promises";
import { join, resolve as resolvePath } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { messageOf, Problem } from "../base/problem.ts";
import { showBytes } from "../base/units.ts";
import { cutShort, overrideMethod, tooLarge } from "./body.ts";
import { addField, tooManyFields } from "./form.ts";
import type { X } from "./x.ts";

const started = new WeakSet<object>();

/** What busboy puts in the place of bytes that are not UTF-8. It is text only if the sender wrote it. */
const REPLACEMENT = "\uFFFD";

/** Gives a function that tells whether the stream has held this character so far. */
function watchFor(stream: Readable, char: string): () => boolean {
  let [found, tail] = [false, Buffer.alloc(0)];
  stream.on("data", (chunk: Buffer) => {
    found ||= chunk.includes(char) || Buffer.concat([tail, chunk.subarray(0, 3)]).includes(char);
    tail = Buffer.concat([tail, chunk.subarray(-3)]).subarray(-3);
  });
  return () => found;
}

/** Reads a multipart body, streaming its files to disk. With `keep` off they are passed over. */
export async function readUploads(
  x: X,
  { keep = true, most = x.config.limits.upload, limit = "upload" } = {},
): Promise<void> {
  const { req } = x;
  if (!req.is("multipart/form-data") || started.has(req)) return;
  started.add(req);
  const { limits, root, site } = x.config;
  const { default: busboy } = await import("busboy");
  const folder = resolvePath(root, site.private, "tmp");
  if (keep) await mkdir(folder, { recursive: true });
  const writes: Promise<void>[] = [];
  const stop = new AbortController();
  const fail = (error: unknown): void => stop.abort(error);
  const unreadable = (error: unknown): Problem => new Problem(400, `The upload cannot be read: ${messageOf(error)}.`);

  await new Promise<void>((resolve) => {
    stop.signal.onabort = () => resolve();
    const caps = { fields: limits.fields, fieldSize: limits.body + 1, files: limits.files, fileSize: most + 1 };
    const parser = busboy({ headers: req.headers, defParamCharset: "utf8", limits: caps });
    let size = 0;
    const sentReplacement = watchFor(req.raw, REPLACEMENT);
    parser.on("field", (name = "", value?: string) => {
      if (value === undefined) return fail(unreadable("a field is in an unknown character set"));
      size += Buffer.byteLength(name) + Buffer.byteLength(value);
      if (size > limits.body) fail(tooLarge(limits.body));
      else if ((name + value).includes("\0"))
        fail(new Problem(400, "The form holds a NUL character, which cannot be stored."));
      else if (value.includes(REPLACEMENT) && !sentReplacement())
        fail(new Problem(400, "The form is not valid UTF-8."));
      else addField(req.post, name, value);
    });
    parser.on("file", (field, stream, { filename = "", mimeType: type }) => {
      const name = filename.replace(/\p{Cc}/gu, "");
      stream.on("error", () => {});
      stream.on("limit", () =>
        fail(new Problem(413, `${name} is larger than ${showBytes(most)}, which is the limit (limits.${limit}).`)),
      );
      // A file input that was left empty is sent as a file with no name.
      if (!keep || !name || stop.signal.aborted) return void stream.resume();
      const upload = { field, name, type, size: 0, path: join(folder, randomUUID()) };
      const file = createWriteStream(upload.path, { mode: 0o600 });
      req.files.push(upload);
      const written = pipeline(stream, file, { signal: stop.signal });
      writes.push(written.then(() => void Object.assign(upload, { size: file.bytesWritten }), fail));
    });
    parser.on("fieldsLimit", () => fail(tooManyFields(limits.fields)));
    parser.on("filesLimit", () =>
      fail(new Problem(413, `The request has more than ${limits.files} files, which is the limit (limits.files).`)),
    );
    parser.on("error", (error) => fail(unreadable(error))).on("close", resolve);
    req.raw.on("close", () => req.raw.readableEnded || fail(cutShort())).pipe(parser);
    if (req.raw.destroyed) fail(cutShort());
  }).catch((error) => fail(unreadable(error)));

  if (stop.signal.aborted) req.raw.unpipe().resume();
  await Promise.all(writes);
  stop.signal.throwIfAborted();
  overrideMethod(x);
}

export const removeUploads = (x: X): Promise<unknown> =>
  Promise.allSettled(x.req.files.map((file) => rm(file.path, { force: true })));
