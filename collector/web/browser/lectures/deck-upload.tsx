import { MAX_UPLOAD_MEGABYTES } from '../../../notebooks/uploads/limits.js';
import { api, Icon, Problem, pathOf, t, useAction } from '../shell/index.js';

interface Props {
  label: string;
  method: 'PUT' | 'POST';
  path: string;
  onDone: () => unknown;
}

export function DeckUpload({ label, method, path, onDone }: Props) {
  const { run, busy, error } = useAction(onDone);

  async function send(file: File): Promise<void> {
    // A browser cannot show the collector's refusal of a file that it is still sending.
    if (file.size > MAX_UPLOAD_MEGABYTES * 2 ** 20) {
      throw new Error(
        t('{name} is larger than {limit} MB: export it with smaller pictures', {
          name: file.name,
          limit: MAX_UPLOAD_MEGABYTES,
        }),
      );
    }
    await api(method, path + pathOf`?name=${file.name}`, file);
  }

  function choose(input: HTMLInputElement): void {
    const file = input.files?.[0];
    input.value = '';
    if (file) void run(() => send(file));
  }

  return (
    <>
      <label class="button" aria-live="polite">
        <Icon name="upload" />
        {busy ? t('Reading the deck…') : label}
        <input
          type="file"
          class="for-screen-readers"
          accept=".pdf,.zip"
          disabled={busy}
          onChange={(event) => choose(event.currentTarget)}
        />
      </label>
      <Problem error={error} />
    </>
  );
}
