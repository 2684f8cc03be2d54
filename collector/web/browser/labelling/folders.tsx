import { useState } from 'preact/hooks';
import type { PictureFolder } from '../../../labelling/picture-folders.js';
import { api, ConfirmButton, Empty, Icon, Pending, Problem, pathOf, t, useAction, useApi } from '../shell/index.js';

/** The first few say enough about the rest. */
const MAX_REFUSALS_SHOWN = 5;

export const useFolders = () => useApi<{ folders: PictureFolder[] }>('/api/labelling/folders');

export function Folders() {
  const { data, error, reload } = useFolders();
  const upload = useAction(reload);
  const [news, setNews] = useState<{ line: string; refusals: string[] }>();

  async function send(files: File[]): Promise<void> {
    const refusals: string[] = [];
    for (const [index, file] of files.entries()) {
      setNews({ line: t('Sending {number} of {count}…', { number: index + 1, count: files.length }), refusals: [] });
      const path = file.webkitRelativePath.split('/').map(encodeURIComponent).join('/');
      await api('PUT', `/api/labelling/folders/${path}`, file.slice(0, file.size, 'application/octet-stream')).catch(
        (error) => {
          if (![400, 413].includes(error.status)) throw error;
          refusals.push(error.status === 413 ? t('{name} is too large', { name: file.name }) : error.message);
        },
      );
    }
    const imported = files.length - refusals.length;
    setNews({ line: t('Imported {imported} of {count} files.', { imported, count: files.length }), refusals });
  }

  function choose({ currentTarget: input }: { currentTarget: HTMLInputElement }): void {
    const files = [...(input.files ?? [])];
    input.value = '';
    void upload.run(() => send(files));
  }

  return (
    <section class="stack">
      <div class="row apart">
        <h2>{t('Picture folders')}</h2>
        <label class="button">
          <Icon name="upload" />
          {t('Import a folder')}
          <input
            type="file"
            class="for-screen-readers"
            {...{ webkitdirectory: true }}
            disabled={upload.busy}
            onChange={choose}
          />
        </label>
      </div>
      <Problem error={upload.error} />
      {news && (
        <div class="small" role="status">
          {news.line}
          {news.refusals.slice(0, MAX_REFUSALS_SHOWN).map((refusal) => (
            <p key={refusal} class="faint">
              {refusal}
            </p>
          ))}
        </div>
      )}
      {!data && <Pending error={error} />}
      {data?.folders.length === 0 && (
        <Empty>
          {t.parts('Begin with a folder of pictures from your hall: import it here, or with {command}.', {
            command: <code>tafelbild labels import</code>,
          })}
        </Empty>
      )}
      <ul class="listing">
        {data?.folders.map(({ name, pictures }) => (
          <li key={name}>
            <b class="grow">{name}</b>
            <span class="faint">{t('{count|# picture|# pictures}', { count: pictures })}</span>
            <ConfirmButton
              class="quiet"
              label={t('Delete')}
              question={t("Delete the collector's copy of {name}?", { name })}
              onConfirm={() => api('DELETE', pathOf`/api/labelling/folders/${name}`).then(reload)}
            />
          </li>
        ))}
      </ul>
    </section>
  );
}
