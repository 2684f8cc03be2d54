import { detailsOf, joined, kindOf, useOf } from '../../../notebooks/captions.js';
import type { DeckPageShape, SceneShape } from '../../../server/api/shapes.js';
import { t } from '../shell/index.js';

/** `number` is the same as in the PDF, so a hidden scene has none. */
export type NumberedScene = SceneShape & { number?: number };

export function numbered(scenes: SceneShape[]): NumberedScene[] {
  let count = 0;
  return scenes.map((scene) => (scene.hidden ? scene : { ...scene, number: ++count }));
}

/** What the zoom shows: a scene, a page of the deck, or a live board. */
export interface Sheet {
  id: string;
  title: string;
  details: string;
  /** For those who cannot see the picture. */
  text: string;
  image: string;
  /** Where `image` is from the deck: the slide as it was on the screen. */
  photograph?: string;
  isBoard?: boolean;
  /** Where to ask how the board grew. */
  growth?: string;
}

export const sceneSheetOf = (scene: NumberedScene): Sheet => ({
  id: scene.id,
  title: joined(scene.number?.toString(), scene.heading || kindOf(t, scene)),
  details: detailsOf(t, scene),
  text: scene.text || joined(kindOf(t, scene), detailsOf(t, scene)),
  image: scene.crispImage ?? scene.image,
  photograph: scene.crispImage ? scene.image : undefined,
  isBoard: scene.kind === 'board',
  growth: scene.growth ?? undefined,
});

export const deckSheetOf = (page: DeckPageShape): Sheet => ({
  id: String(page.page),
  title: joined(t('Deck page {page}', { page: page.page }), page.heading),
  details: useOf(t, page),
  text: page.heading || t('Deck page {page}', { page: page.page }),
  image: page.image,
});
