import type { Box, Picture } from '../../capture/index.js';
import type { Draft, Span } from '../scenes/scene.js';
import { Catalogue, type Slide } from './catalogue.js';
import { CELL_COUNT, countOf } from './cells.js';
import { quantile } from './field.js';
import { pageOf } from './page.js';
import { Screen, type Showing } from './screen.js';
import { inkOf, signatureOf } from './signature.js';
import type { Colour } from './tones.js';

export interface ScreenView {
  name: string;
  /** Undefined if nothing has changed since the last still. */
  view: Picture | undefined;
  /** In the view's pixels and not cut to it: a box that lies within the view is someone pictured on the slide. */
  people: Box[];
}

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

const FORMAT = 1;
/** A page goes out once it has stood this long: enough to merge its stills, and little to lose in a power cut. */
const STANDING_SECONDS = 6;
/** While a slide stays, its times go out this often. */
const REFRESH_SECONDS = 60;
/** A showing without a break longer than this, or than the time between stills, is not a revisit. */
const MAX_BREAK_SECONDS = 5;
/** The screen's white is the usual colour of this many slides. */
const WHITE_MEMORY = 9;
/** Another screen's page replaces the first if its ink stands out this much more from the noise. */
const CLEARER = 1.5;

/** Turns the views of all screens into one scene for each slide. */
export class SlideTracker {
  readonly #catalogue = new Catalogue();
  readonly #screens = new Map<string, Screen>();
  readonly #claims = new Map<Showing, Claim>();
  readonly #unsaved = new Set<string>();
  readonly #drafts = new Map<Slide, Picture | undefined>();
  readonly #draftedAt = new WeakMap<Slide, number>();
  #papers = new Map<string, Colour[]>();
  #count = 0;
  #clock: { seconds: number; gap: number; step: number } | undefined;

  /** `showing` has the id of the slide on each screen, or null for a dark, blank or changing one. */
  next({ still, seconds, screens }: { still: string; seconds: number; screens: ScreenView[] }): {
    drafts: Draft[];
    showing: Record<string, string | null>;
  } {
    const step = this.#tick(seconds);
    const active = screens.map(({ name, view, people }) => {
      const screen = this.#screens.get(name) ?? new Screen(name);
      this.#screens.set(name, screen);
      for (const showing of screen.next({ still, seconds, view: view && inColour(view), people }, step))
        this.#close(showing, step);
      return screen;
    });
    for (const { showing } of active) if (showing) this.#follow(showing, seconds, step);
    const idOn = ({ showing, isSteady }: Screen) =>
      (showing && isSteady && this.#claims.get(showing)?.slide.id) || null;
    return {
      drafts: this.#takeDrafts(),
      showing: Object.fromEntries(active.map((screen) => [screen.name, idOn(screen)])),
    };
  }

  finish(): Draft[] {
    const step = this.#clock?.step ?? 0;
    for (const screen of this.#screens.values()) {
      for (const showing of screen.finish(step)) this.#close(showing, step, this.#clock?.seconds);
    }
    return this.#takeDrafts();
  }

  /** Whether all that is on show has gone out as a draft, so that `save` would leave nothing out. */
  get isSettled(): boolean {
    return [...this.#screens.values()].every(
      ({ showing, isSteady }) => isSteady && (!showing || this.#claims.get(showing)?.isAnnounced),
    );
  }

  /** The parts that have changed since the last call. What is on show is not saved: it is recognised again. */
  save(): Map<string, unknown> {
    const parts = new Map<string, unknown>();
    for (const id of this.#unsaved) {
      const slide = this.#catalogue.slides.get(id);
      parts.set(id, slide?.page && structuredClone({ ...slide, spans: this.#spansOf(slide) }));
    }
    if (parts.size > 0)
      parts.set('tracker', structuredClone({ format: FORMAT, count: this.#count, papers: this.#papers }));
    this.#unsaved.clear();
    return parts;
  }

  restore(parts: Map<string, unknown>): void {
    const head = parts.get('tracker') as { format: number; count: number; papers: Map<string, Colour[]> } | undefined;
    if (!head) return;
    if (head.format !== FORMAT)
      throw new Error(`The saved slides have format ${head.format}, which needs a newer Tafelbild`);
    this.#count = head.count;
    this.#papers = head.papers;
    for (let number = 1; number <= head.count; number++) {
      const slide = parts.get(idOf(number)) as Slide | undefined;
      if (slide) this.#catalogue.slides.set(slide.id, slide);
    }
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
    if (!this.#claims.has(showing) && !counts(showing, step)) return;
    const claim = this.#claim(showing);
    showing.to = Math.max(showing.from, Math.min(showing.to, end));
    this.#announce(showing, claim);
    claim.slide.spans = this.#joined([...claim.slide.spans, [showing.from, showing.to]]);
    this.#claims.delete(showing);
  }

  /** A build can start like one slide and end as another, so each step is looked up anew. */
  #claim(showing: Showing): Claim {
    const { screen, version, plate } = showing;
    const former = this.#claims.get(showing);
    if (former?.version === version) return former;
    const { slide, verdict } = this.#identify(showing, former);
    if (former && former.slide !== slide) this.#withdraw(showing, former.slide);
    const isWhole = verdict !== 'less';
    if (verdict === 'more' || (isWhole && !slide.signatures.has(screen))) {
      if (verdict === 'more' && !former) slide.signatures.clear();
      slide.signatures.set(screen, signatureOf(plate.look));
    }
    const isAhead = verdict === 'more' || (former?.slide === slide && former.isAhead);
    const claim = { slide, version, isWhole, isAhead, isAnnounced: false };
    this.#claims.set(showing, claim);
    return claim;
  }

  #identify({ screen, plate: { standing: look } }: Showing, former?: Claim) {
    if (former?.isWhole) {
      const { slide } = former;
      // A slide that has had no page yet may still turn out to be an earlier one.
      const earlier = slide.page ? undefined : this.#catalogue.recognise(look, screen, slide);
      if (earlier?.verdict === 'same') return earlier;
      return { slide, verdict: this.#catalogue.verdictOn(slide, look, screen) === 'same' ? 'same' : 'more' };
    }
    const known = this.#catalogue.recognise(look, screen);
    if (known) return known;
    const slide: Slide = {
      id: idOf(++this.#count),
      surface: screen,
      signatures: new Map(),
      firstInk: inkOf(look),
      spans: [],
    };
    this.#catalogue.slides.set(slide.id, slide);
    return { slide, verdict: 'more' };
  }

  #withdraw(showing: Showing, slide: Slide): void {
    this.#claims.delete(showing);
    if (slide.page) this.#draft(slide);
    else if (this.#spansOf(slide).length === 0) this.#catalogue.slides.delete(slide.id);
  }

  #announce(showing: Showing, claim: Claim): void {
    const { slide } = claim;
    const { plate, screen } = showing;
    const { look } = plate;
    const unseen = countOf(plate.unseen);
    const clarity = Math.sqrt(
      quantile(
        look.energy.filter((_, cell) => look.inked[cell]),
        0.5,
      ) / look.noise,
    );
    const known = slide.page;
    const isBetter =
      known &&
      (unseen < known.unseen / 2 ||
        (screen !== slide.surface && unseen <= known.unseen && clarity > CLEARER * known.clarity));
    if (claim.isWhole && (!known || claim.isAhead || isBetter)) {
      slide.surface = screen;
      slide.signatures.set(screen, signatureOf(look));
      slide.page = { stills: [...plate.stills], content: inkOf(look) / CELL_COUNT, unseen, clarity };
      this.#drafts.set(slide, pageOf(plate, this.#whiteOf(screen, plate.paper.colour)));
    }
    if (slide.page) this.#draft(slide);
    claim.isAhead = false;
    claim.isAnnounced = true;
  }

  /** The camera's idea of white on this screen, by the slides that it has shown. */
  #whiteOf(screen: string, latest: Colour): Colour {
    const papers = [...(this.#papers.get(screen) ?? []), latest].slice(-WHITE_MEMORY);
    this.#papers.set(screen, papers);
    const byBrightness = papers.toSorted((a, b) => Math.min(...b) - Math.min(...a));
    return byBrightness[Math.floor(papers.length / 4)];
  }

  #draft(slide: Slide): void {
    this.#drafts.set(slide, this.#drafts.get(slide));
    this.#draftedAt.set(slide, this.#clock?.seconds ?? 0);
    this.#unsaved.add(slide.id);
  }

  #takeDrafts(): Draft[] {
    const drafts = [...this.#drafts].map(([slide, page]): Draft => {
      const { stills = [], content = 0 } = slide.page ?? {};
      return {
        id: slide.id,
        kind: 'slide',
        surface: slide.surface,
        spans: this.#spansOf(slide),
        stills,
        content,
        ...(page && { page }),
      };
    });
    this.#drafts.clear();
    return drafts;
  }

  #spansOf(slide: Slide): Span[] {
    const running = [...this.#claims].filter(([, claim]) => claim.slide === slide);
    return this.#joined([...slide.spans, ...running.map(([{ from, to }]): Span => [from, to])]);
  }

  #joined(spans: Span[]): Span[] {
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

const idOf = (number: number) => `slide-${number}`;

/** A still stands for the whole time until the next, of which the span holds only the first half. */
const counts = ({ from, to, minSeconds }: Showing, step: number) => to + step / 2 - from >= minSeconds;

function inColour(view: Picture): Picture {
  if (view.channels === 3) return view;
  return {
    ...view,
    channels: 3,
    data: Uint8Array.from({ length: 3 * view.data.length }, (_, at) => view.data[Math.floor(at / 3)]),
  };
}
