// Shows Python's zip archives as folders. Their bytes stay on the disk: a folder is listed at the
// first look inside, and a file is read when Python reads it. Python knows nothing of this.
const END_RECORD_BYTES = 22;
const DIRECTORY_ENTRY_BYTES = 46;
const FILE_HEADER_BYTES = 30;
const PIECE_BYTES = 1 << 20;
const EIO = 29;

const pieces = [];

/** Each read is slow, and imports come in bursts: a file's neighbours are kept until that ends. */
function readAtOnce([blob, start, size]) {
  const holdsIt = (piece) => piece.blob === blob && piece.from <= start && start + size <= piece.to;
  if (!pieces.some(holdsIt)) {
    const from = start - (start % PIECE_BYTES);
    const to = Math.max(from + PIECE_BYTES, start + size);
    pieces.push({ blob, from, to, bytes: new FileReaderSync().readAsArrayBuffer(blob.slice(from, to)) });
    setTimeout(() => (pieces.length = 0));
  }
  const { bytes, from } = pieces.find(holdsIt);
  return new Uint8Array(bytes, start - from, size);
}

/** Names with `[blob, start, size]`. The build's archives have no compression, extras or comments. */
export async function listArchive(zip) {
  const end = new DataView(await zip.slice(-END_RECORD_BYTES).arrayBuffer());
  const directory = await zip.slice(end.getUint32(16, true), -END_RECORD_BYTES).arrayBuffer();
  const [view, decoder, files] = [new DataView(directory), new TextDecoder(), []];
  for (let at = 0; at < directory.byteLength; ) {
    const nameBytes = view.getUint16(at + 28, true);
    const name = decoder.decode(new Uint8Array(directory, at + DIRECTORY_ENTRY_BYTES, nameBytes));
    const start = view.getUint32(at + 42, true) + FILE_HEADER_BYTES + nameBytes;
    files.push([name, [zip, start, view.getUint32(at + 24, true)]]);
    at += DIRECTORY_ENTRY_BYTES + nameBytes;
  }
  return files;
}

export const partOf = ([blob, start, size]) => blob.slice(start, start + size);

export function mountArchives(FS, path, files) {
  FS.mkdirTree(path);
  fillAtFirstLook(FS, FS.lookupPath(path).node, files);
}

function fillAtFirstLook(FS, folder, files) {
  const plain = folder.node_ops;
  const fill = () => {
    folder.node_ops = plain;
    const [path, inside] = [FS.getPath(folder), new Map()];
    for (const [name, place] of files) {
      const [first, rest] = name.split(/\/(.*)/s);
      if (!rest) bind(FS, FS.create(`${path}/${name}`, 0o444), place);
      else if (inside.has(first)) inside.get(first).push([rest, place]);
      else inside.set(first, [[rest, place]]);
    }
    for (const [name, itsFiles] of inside) mountArchives(FS, `${path}/${name}`, itsFiles);
  };
  folder.node_ops = {
    ...plain,
    lookup: (parent, child) => (fill(), FS.lookupNode(parent, child)),
    readdir: (node) => (fill(), plain.readdir(node)),
  };
}

function bind(FS, node, place) {
  node.usedBytes = place[2];
  node.stream_ops = {
    llseek: node.stream_ops.llseek,
    read(stream, heap, start, length, at) {
      try {
        stream.content ??= readAtOnce(place);
      } catch {
        throw new FS.ErrnoError(EIO);
      }
      const part = stream.content.subarray(at, at + length);
      heap.set(part, start);
      return part.length;
    },
  };
}
