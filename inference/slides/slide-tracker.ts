import type { Picture } from '../../capture/index.js';
import type { ChangedParts } from '../checkpoint.js';
import { SavedState } from '../checkpoint.js';
import type { Trace } from '../explain/trace.js';
import { count, pick } from '../image/mask.js';
import { median } from '../image/statistics.js';
import type { Draft, Span } from '../scenes/scene.js';
import type { Tracker, Views } from '../tracker.js';
import type { Recognition } from './catalogue.js';
import { Catalogue } from './catalogue.js';
import { GRID } from './grid.js';
import { printPage } from './page.js';
import { Screen } from './screen.js';
import { LARGER, type Showing } from './showing.js';
import { countInk, packSignature } from './signature.js';
import type { Slide } from './state.js';
import { signaturesPart, slidePart, trackerPart } from './state.js';
import type { Colour } from './tones.js';

/** Which slide a showing is, as of one version of its plate. */
interface Claim {
  slide: Slide;
  version: number;
  /** Whether the showing holds all that the slide does, and so may give it a page. */
  isWhole: boolean;
  /** Whether it holds something that the slide's page lacks. */
  isAhead: boolean;
  isAnnounced: boolean;
}

/** A page goes out once it has stood this long: enough to merge its stills, and little to lose in a power cut. */
const STANDING_SECONDS = 6;
/** While a slide stays, its times go out this often. */
const REFRESH_SECONDS = 60;
/** A showing without a break longer than this, or than the time between stills, is not a revisit. */
const MAX_BREAK_SECONDS = 5;
/** The screen's white is the usual colour of this many slides. */
const WHITE_MEMORY = 9;
/** Another screen's page, or a later one, replaces the first if its ink stands out this much more from the noise. */
const CLEARER = 1.5;
/** So does a later one with this much more ink, which glare had drowned. */
const FULLER = 1.1;

const RECOGNISED = { same: 'a known slide', more: 'a known slide, with more', less: 'a known slide, with less' };

/** Turns the views of all screens into one scene for each slide. */
export class SlideTracker implements Tracker {
  readonly #catalogue = new Catalogue();
  readonly #screens = new Map<string, Screen>();
  readonly #claims = new Map<Showing, Claim>();
  readonly #unsaved = new Set<string>();
  readonly #drafts = new Map<Slide, Pick<Draft, 'page' | 'crop'> | undefined>();
  readonly #draftedAt = new WeakMap<Slide, number>();
  /** Of each page's view. A room's views keep their size, so this need not outlast a restart. */
  readonly #widths = new WeakMap<Slide, number>();
  #backgrounds = new Map<string, Colour[]>();
  #count = 0;
  #clock: { seconds: number; gap: number; step: number } | undefined;
  readonly #trace?: Trace;

  constructor({ saved = new SavedState(), trace }: { saved?: SavedState; trace?: Trace } = {}) {
    this.#trace = trace;
    const head = saved.take('slides/tracker', trackerPart);
    if (head) [this.#count, this.#backgrounds] = [head.count, head.papers];
    const slides = [...saved.takeAll('slides/', slidePart)].map(([id, slide]): [string, Slide] => [
      id,
      { ...slide, signatures: saved.takeNeeded(`signatures/${id}`, signaturesPart) },
    ]);
    for (const [id, slide] of slides.sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }))) {
      this.#catalogue.slides.set(id, slide);
    }
  }

  update({ still, seconds, surfaces }: Views): ReturnType<Tracker['update']> {
    const step = this.#tick(seconds);
    const views = surfaces.filter(({ kind }) => kind === 'screen');
    for (const screen of this.#screens.values()) {
      if (views.some(({ name }) => name === screen.name)) continue;
      for (const showing of screen.finish(step, { isCutShort: false })) this.#close(showing, step);
      this.#screens.delete(screen.name);
    }
    const active = views.map(({ name, view, people }) => {
      const screen = this.#screens.get(name) ?? new Screen(name, this.#trace?.about('slides', name));
      this.#screens.set(name, screen);
      const ended = screen.update({ still, seconds, view: view && inColour(view), people }, step);
      for (const showing of ended) this.#close(showing, step);
      return screen;
    });
    for (const { showing } of active) if (showing) this.#follow(showing, seconds, step);
    const screens = active.map(({ name, showing, isSteady }) => ({
      name,
      slide: (showing && isSteady && this.#claims.get(showing)?.slide.id) || null,
    }));
    return { drafts: this.#takeDrafts(), shown: { screens } };
  }

  finish(): Draft[] {
    const step = this.#clock?.step ?? 0;
    for (const screen of this.#screens.values()) {
      for (const showing of screen.finish(step)) this.#close(showing, step, this.#clock?.seconds);
    }
    return this.#takeDrafts();
  }

  get isSettled(): boolean {
    return [...this.#screens.values()].every(
      ({ showing, isSteady }) => isSteady && (!showing || this.#claims.get(showing)?.isAnnounced),
    );
  }

  listUnsent() {
    return this.#listUnannounced().map(([showing, { slide }]) => ({
      key: `${slide.id} ${showing.changedAt}`,
      print: () => {
        const { screen: surface, plate } = showing;
        const { stills, content } = describeStandIn(showing);
        const printed = printPage(plate, chooseWhite(this.#listBackgrounds(surface, plate.background.colour)));
        return {
          id: slide.id,
          kind: 'slide' as const,
          surface,
          spans: this.#listSpans(slide),
          stills,
          content,
          ...printed,
        };
      },
    }));
  }

  /** What is on show is recognised again. A slide whose page has not gone out is saved with the reserve's. */
  save(): ChangedParts {
    const standIns = new Map(
      this.#listUnannounced().map(([showing, { slide }]) => [slide.id, describeStandIn(showing)]),
    );
    const parts: ChangedParts = [...new Set([...this.#unsaved, ...standIns.keys()])].flatMap((id): ChangedParts => {
      const slide = this.#catalogue.slides.get(id);
      const page = standIns.get(id) ?? slide?.page;
      const { signatures, ...rest } = slide ?? {};
      return [
        [`slides/${id}`, slide && page && { ...rest, page, spans: this.#listSpans(slide) }],
        [`signatures/${id}`, page && signatures],
      ];
    });
    if (parts.length > 0) parts.push(['slides/tracker', { count: this.#count, papers: this.#backgrounds }]);
    this.#unsaved.clear();
    for (const id of standIns.keys()) this.#unsaved.add(id);
    return parts;
  }

  #listUnannounced(): [Showing, Claim][] {
    return [...this.#claims].filter(([, claim]) => claim.isWhole && (!claim.slide.page || claim.isAhead));
  }

  /** The time between stills. One long gap is a pause, so take the shorter of the last two. */
  #tick(seconds: number): number {
    const gap = this.#clock ? Math.max(0, seconds - this.#clock.seconds) : 0;
    const step = Math.min(gap, this.#clock?.gap || gap);
    this.#clock = { seconds, gap, step };
    return step;
  }

  #follow(showing: Showing, seconds: number, step: number): void {
    if (!counts(showing, step)) return;
    const claim = this.#claim(showing);
    if (showing.to + step / 2 - showing.changedAt <= STANDING_SECONDS) return;
    const isStale = seconds - (this.#draftedAt.get(claim.slide) ?? seconds) >= REFRESH_SECONDS;
    if (!claim.isAnnounced || isStale) this.#announce(showing, claim);
  }

  #close(showing: Showing, step: number, end = showing.to): void {
    if (!this.#claims.has(showing) && !counts(showing, step)) {
      this.#trace?.about('slides', showing.screen).event(`no page: it was up for less than ${showing.minSeconds} s`);
      return;
    }
    const claim = this.#claim(showing);
    showing.to = Math.max(showing.from, Math.min(showing.to, end));
    this.#announce(showing, claim);
    claim.slide.spans = this.#join([...claim.slide.spans, [showing.from, showing.to]]);
    this.#claims.delete(showing);
  }

  /** A build can start like one slide and end as another, so each step is looked up anew. */
  #claim(showing: Showing): Claim {
    const { screen, version, plate } = showing;
    const former = this.#claims.get(showing);
    if (former?.version === version) return former;
    const { slide, verdict } = this.#identify(showing, former);
    this.#trace?.about('slides', screen).event(slide.page ? RECOGNISED[verdict] : 'a new slide', slide.id);
    if (former && former.slide !== slide) this.#withdraw(showing, former.slide);
    const isWhole = verdict !== 'less';
    if (verdict === 'more' || (isWhole && !slide.signatures.has(screen))) {
      if (verdict === 'more' && !former) slide.signatures.clear();
      slide.signatures.set(screen, packSignature(plate.thumbnail, plate.standing.closeUp));
    }
    const isAhead = verdict === 'more' || (former?.slide === slide && former.isAhead);
    const claim = { slide, version, isWhole, isAhead, isAnnounced: false };
    this.#claims.set(showing, claim);
    return claim;
  }

  #identify({ screen, plate, isAltered }: Showing, former?: Claim): Recognition {
    const standing = { ...plate.standing, isAltered };
    if (former?.isWhole) {
      const { slide } = former;
      // A slide that has had no page yet may still turn out to be an earlier one.
      const earlier = slide.page ? undefined : this.#catalogue.recognise(standing, screen, slide);
      if (earlier?.verdict === 'same') return earlier;
      return { slide, verdict: this.#catalogue.compareWith(slide, standing, screen) === 'same' ? 'same' : 'more' };
    }
    const known = this.#catalogue.recognise(standing, screen);
    if (known) return known;
    const slide: Slide = {
      id: `slide-${++this.#count}`,
      surface: screen,
      signatures: new Map(),
      firstInk: countInk(standing.thumbnail),
      spans: [],
    };
    this.#catalogue.slides.set(slide.id, slide);
    return { slide, verdict: 'more' };
  }

  #withdraw(showing: Showing, slide: Slide): void {
    this.#claims.delete(showing);
    if (slide.page) this.#draft(slide);
    else if (this.#listSpans(slide).length === 0) this.#catalogue.slides.delete(slide.id);
  }

  #announce(showing: Showing, claim: Claim): void {
    const { slide } = claim;
    const { plate, screen } = showing;
    const { thumbnail } = plate;
    const unseen = count(plate.unseen);
    const clarity = Math.sqrt(median(pick(thumbnail.energy, thumbnail.inked), 0) / thumbnail.noise);
    const content = countInk(thumbnail) / GRID.count;
    const known = slide.page;
    const isLarger =
      screen === slide.surface && plate.picture.width > LARGER * (this.#widths.get(slide) ?? plate.picture.width);
    const isBetter =
      known &&
      (unseen < known.unseen / 2 ||
        (unseen <= known.unseen &&
          (isLarger ||
            clarity > CLEARER * known.clarity ||
            (screen === slide.surface && content > FULLER * known.content))));
    if (claim.isWhole && (!known || claim.isAhead || isBetter)) {
      const cause = !known ? 'the slide is new' : claim.isAhead ? 'the slide has grown' : 'it shows more clearly now';
      this.#trace?.about('slides', screen).event(`a page, because ${cause}`, slide.id);
      slide.surface = screen;
      this.#widths.set(slide, plate.picture.width);
      slide.signatures.set(screen, packSignature(thumbnail, plate.standing.closeUp));
      slide.page = { stills: [...plate.stills], content, unseen, clarity };
      const backgrounds = this.#listBackgrounds(screen, plate.background.colour);
      this.#backgrounds.set(screen, backgrounds);
      this.#drafts.set(slide, printPage(plate, chooseWhite(backgrounds)));
    }
    if (slide.page) this.#draft(slide);
    claim.isAhead = false;
    claim.isAnnounced = true;
  }

  #listBackgrounds(screen: string, latest: Colour): Colour[] {
    return [...(this.#backgrounds.get(screen) ?? []), latest].slice(-WHITE_MEMORY);
  }

  #draft(slide: Slide): void {
    this.#drafts.set(slide, this.#drafts.get(slide));
    this.#draftedAt.set(slide, this.#clock?.seconds ?? 0);
    this.#unsaved.add(slide.id);
  }

  #takeDrafts(): Draft[] {
    const drafts = [...this.#drafts].map(([slide, printed]): Draft => {
      const { stills = [], content = 0 } = slide.page ?? {};
      return {
        id: slide.id,
        kind: 'slide',
        surface: slide.surface,
        spans: this.#listSpans(slide),
        stills,
        content,
        ...printed,
      };
    });
    this.#drafts.clear();
    return drafts;
  }

  #listSpans(slide: Slide): Span[] {
    const running = [...this.#claims].filter(([, claim]) => claim.slide === slide);
    return this.#join([...slide.spans, ...running.map(([{ from, to }]): Span => [from, to])]);
  }

  #join(spans: Span[]): Span[] {
    const maxBreak = Math.max(MAX_BREAK_SECONDS, this.#clock?.step ?? 0);
    const joined: [number, number][] = [];
    for (const [from, to] of spans.toSorted(([a], [b]) => a - b)) {
      const last = joined.at(-1);
      if (last && from - last[1] < maxBreak) last[1] = Math.max(last[1], to);
      else joined.push([from, to]);
    }
    return joined;
  }
}

/** A still stands for the whole time until the next, of which the span holds only the first half. */
const counts = ({ from, to, minSeconds }: Showing, step: number) => to + step / 2 - from >= minSeconds;

/** The camera's idea of white on a screen, by the slides that it has shown. */
const chooseWhite = (backgrounds: Colour[]): Colour =>
  backgrounds.toSorted((a, b) => Math.min(...b) - Math.min(...a))[Math.floor(backgrounds.length / 4)];

/** A page that was made in haste: any later one is better. */
const describeStandIn = ({ plate }: Showing): NonNullable<Slide['page']> => ({
  stills: [...plate.stills],
  content: countInk(plate.thumbnail) / GRID.count,
  unseen: Number.POSITIVE_INFINITY,
  clarity: 0,
});

function inColour(view: Picture): Picture {
  if (view.channels === 3) return view;
  return {
    ...view,
    channels: 3,
    data: Uint8Array.from({ length: 3 * view.data.length }, (_, at) => view.data[Math.floor(at / 3)]),
  };
}
