import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { FileError } from "./problems";

export const MAX_BYTES = 1024 * 1024;

const REASONS: Record<string, [cause: string, fix: string]> = {
  ENOENT: ["There is no such file.", "Check the path."],
  EISDIR: ["This is a folder.", "Name the deployment file in it."],
  EACCES: ["The file may not be read.", "Check its permissions."],
};

/** Reads one byte past the limit at most, so that a huge file or an endless pipe is refused at once. */
export function loadBytes(file: string): Buffer {
  const buffer = Buffer.alloc(MAX_BYTES + 1);
  let length = 0;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, "r");
    for (let read = 1; read > 0 && length < buffer.length; length += read) {
      read = readSync(descriptor, buffer, length, buffer.length - length, null);
    }
  } catch (error) {
    const { code = "" } = error as NodeJS.ErrnoException;
    const [cause, fix] = REASONS[code] ?? [`The file cannot be read (${code}).`, "Check the path."];
    throw new FileError(file, [{ cause, fix }]);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  if (length > MAX_BYTES)
    throw new FileError(file, [{ cause: "The file is larger than 1 MB.", fix: "Split it into several deployments." }]);
  return buffer.subarray(0, length);
}

function decodeUtf32(bytes: Buffer, littleEndian: boolean): string {
  const points = Array.from({ length: bytes.length >> 2 }, (_, index) =>
    littleEndian ? bytes.readUInt32LE(index * 4) : bytes.readUInt32BE(index * 4),
  );
  return points.map((point) => String.fromCodePoint(point > 0x10ffff ? 0xfffd : point)).join("");
}

/** Node 20 decodes this code page as Latin-1, which has control characters in these 32 places. */
const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

/** One line of a file that is not all UTF-8, with a character for each byte. */
function decodeLine(line: string): string {
  const bytes = Buffer.from(line, "latin1");
  if (isUtf8(bytes)) return bytes.toString();
  // Western words have a few accents. Three such bytes in a row are another script, whose code page nothing names.
  if (/[\u0080-\u00ff]{3}/.test(line)) return line.replace(/[\u0080-\u00ff]/g, "\ufffd");
  return line.replace(/[\u0080-\u009f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
}

/** By the byte-order mark, or as YAML does without one: by where the first character has its zero bytes. */
function decodeBytes(bytes: Buffer): string {
  const start = bytes.subarray(0, 4).toString("hex");
  if (/^(0000feff|000000)/.test(start)) return decodeUtf32(bytes, false);
  if (/^(fffe0000|..000000)/.test(start)) return decodeUtf32(bytes, true);
  if (/^(feff|00)/.test(start)) return new TextDecoder("utf-16be").decode(bytes);
  if (/^(fffe|..00)/.test(start)) return new TextDecoder("utf-16le").decode(bytes);
  return isUtf8(bytes) ? bytes.toString() : bytes.toString("latin1").replace(/[^\r\n]+/g, decodeLine);
}

/** The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with Unix line ends and plain spaces. */
export function decodeText(bytes: Buffer): string {
  let text = decodeBytes(bytes);
  // DOS ended a file with Ctrl-Z, and some programs pad one with zeros.
  let end = text.length;
  while (end > 0 && "\u001a\0".includes(text.charAt(end - 1))) end--;
  text = text.slice(0, end);
  return (
    text
      .replace(/[\ufeff\u200b]/g, "")
      .replace(/\r\r?\n|\r/g, "\n")
      .replace(/[\u00a0\u2007\u2009\u202f]/g, " ")
      // A file that was copied out of a web page may still have its fences.
      .replace(/^```\w*$/gm, "")
      .normalize("NFC")
  );
}
