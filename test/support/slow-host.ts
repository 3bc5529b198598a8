/** A remote directory that answers all waiting reads at once, when nothing else can go on. Each time is one round. */
export function slowHost(directory) {
  const host = { location: 'host', remote: true, rounds: 0, bytes: {}, roundsOf: {} };
  let waiting = [];
  const answer = (kind, bytes) =>
    new Promise((resolve) => {
      host.bytes[kind] = (host.bytes[kind] ?? 0) + bytes.length;
      (host.roundsOf[kind] ??= new Set()).add(host.rounds);
      if (waiting.push(() => resolve(bytes)) > 1) return;
      setImmediate(() => {
        const round = waiting;
        waiting = [];
        host.rounds++;
        round.forEach((release) => release());
      });
    });
  host.readManifest = async () => ({ bytes: await answer('manifest', (await directory.readManifest()).bytes) });
  host.open = async (name, length) => ({
    length,
    read: (start, end) => answer(name.split('.')[1], directory.files.get(name).subarray(start, end)),
  });
  return host;
}
