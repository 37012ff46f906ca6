// Gives SQLite real files: those of the browser's private file system, written in place and
// flushed when SQLite asks. So a commit costs the same whatever the database's size.
import { NAME } from "./place.js";

const FOLDER = "/disk";
export const DATABASE = `${FOLDER}/tablet.db`;

// Opening is asynchronous and SQLite is not, so every file that it may want is opened beforehand.
const FILES = ["tablet.db", "tablet.db-wal", "tablet.db-journal"];
const OTHER_TAB_CLOSING_MS = 15_000;
const [EIO, ENOENT, ENOSPC] = [29, 44, 51];

export async function openFiles() {
  const root = await navigator.storage.getDirectory();
  const folder = await root.getDirectoryHandle(encodeURIComponent(NAME), { create: true });
  const open = async (name) => [name, await access(await folder.getFileHandle(name, { create: true }))];
  return new Map(await Promise.all(FILES.map(open)));
}

async function access(file) {
  const deadline = performance.now() + OTHER_TAB_CLOSING_MS;
  for (;;) {
    try {
      return await file.createSyncAccessHandle();
    } catch (error) {
      if (performance.now() > deadline) throw error;
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }
}

/** The files always exist. Deleting one empties it, and to SQLite an empty journal is none. */
export function mountFiles(FS, handles) {
  const orErrno = (action) => {
    try {
      return action();
    } catch (error) {
      throw new FS.ErrnoError(error.name === "QuotaExceededError" ? ENOSPC : EIO);
    }
  };

  function bind(node, handle) {
    const inMemory = node.node_ops;
    const size = () => orErrno(() => handle.getSize());
    node.node_ops = {
      getattr: () => ({ ...inMemory.getattr(node), size: size() }),
      setattr(_, { size }) {
        if (size !== undefined) orErrno(() => handle.truncate(size));
      },
    };
    node.stream_ops = {
      llseek: (stream, offset, whence) => offset + [0, stream.position, size()][whence],
      read: (_, heap, start, length, at) =>
        orErrno(() => handle.read(heap.subarray(start, start + length), { at })),
      write(_, heap, start, length, at) {
        const written = orErrno(() => handle.write(heap.subarray(start, start + length), { at }));
        if (written !== length) throw new FS.ErrnoError(ENOSPC);
        return written;
      },
      fsync: () => orErrno(() => handle.flush() ?? 0),
    };
  }

  const folder = FS.mkdir(FOLDER);
  for (const [name, handle] of handles) bind(FS.create(`${FOLDER}/${name}`), handle);
  folder.node_ops = {
    ...folder.node_ops,
    unlink(_, name) {
      orErrno(() => handles.get(name).truncate(0));
      orErrno(() => handles.get(name).flush());
    },
    lookup(_, name) {
      if (!handles.has(name)) throw new FS.ErrnoError(ENOENT);
      FS.hashAddNode(folder.contents[name]);
      return folder.contents[name];
    },
  };
}
