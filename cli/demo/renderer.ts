import sharp from 'sharp';
import type { Size } from '../../capture/index.js';

/** In centimetres from the point of the front wall that is level with the camera: x right, y down, z into the wall. */
export type Place = readonly [x: number, y: number, z: number];

/** A painted rectangle in the hall. It may have holes. */
export interface Facet extends Size {
  /** The top left corner. */
  at: Place;
  /** The axes that the drawing's x and y run along; the facet is flat in the third. */
  along: 'xy' | 'zy' | 'xz';
  svg: string;
  /** Drawn at this share of the camera's sharpness, where nobody will look closely. */
  detail?: number;
}

/** A level camera, `distance` centimetres from the front wall and turned by `yaw` degrees. */
export interface DemoCamera extends Size {
  lens: { kind: 'equirectangular' } | { kind: 'flat'; fov: number };
  distance: number;
  yaw: number;
}

const AXES = { xy: [0, 1, 2], zy: [2, 1, 0], xz: [0, 2, 1] };
/** In pixels: the grid on which a facet's place in the picture is first looked for. */
const SEARCH_STEP = 16;
const radians = (degrees: number): number => (degrees * Math.PI) / 180;

/** The picture that a camera sees of facets. Later facets cover earlier ones. */
export class Renderer {
  pixels: Uint8Array;
  /** For a level camera a ray's x and z depend only on the column, and its y only on the row. */
  private readonly rays: Record<'x' | 'y' | 'z', Float64Array>;
  private readonly pixelsPerCentimetre: number;

  constructor(private readonly camera: DemoCamera) {
    const { width, height, lens, yaw, distance } = camera;
    const focal = lens.kind === 'flat' ? width / 2 / Math.tan(radians(lens.fov) / 2) : width / 2 / Math.PI;
    const offsets = (count: number) => Float64Array.from({ length: count }, (_, at) => (at + 0.5 - count / 2) / focal);
    const columns = offsets(width);
    const [right, ahead] =
      lens.kind === 'flat' ? [columns, columns.map(() => 1)] : [columns.map(Math.sin), columns.map(Math.cos)];
    const [sin, cos] = [Math.sin(radians(yaw)), Math.cos(radians(yaw))];
    this.rays = {
      x: right.map((x, at) => x * cos + ahead[at] * sin),
      y: lens.kind === 'flat' ? offsets(height) : offsets(height).map(Math.tan),
      z: right.map((x, at) => ahead[at] * cos - x * sin),
    };
    this.pixelsPerCentimetre = focal / distance;
    this.pixels = new Uint8Array(width * height * 3);
  }

  async draw(facet: Facet): Promise<void> {
    const { data, width, height } = await this.paint(facet);
    const { pixels, camera } = this;
    const { hit, spot } = this.tracer(facet);
    const { left, top, right, bottom } = this.findBounds(hit);
    for (let row = top; row < bottom; row++) {
      for (let column = left; column < right; column++) {
        if (!hit(column, row)) continue;
        const x = Math.min(Math.max(spot[0] * width - 0.5, 0), width - 1.001);
        const y = Math.min(Math.max(spot[1] * height - 0.5, 0), height - 1.001);
        const east = x - (x | 0);
        const south = y - (y | 0);
        const from = ((y | 0) * width + (x | 0)) * 4;
        const below = from + width * 4;
        // Weighted by opacity, so that the colour of a hole does not bleed into its edge.
        const a = ((1 - east) * (1 - south) * data[from + 3]) / 255;
        const b = (east * (1 - south) * data[from + 7]) / 255;
        const c = ((1 - east) * south * data[below + 3]) / 255;
        const d = (east * south * data[below + 7]) / 255;
        const to = (row * camera.width + column) * 3;
        for (let channel = 0; channel < 3; channel++) {
          const upper = a * data[from + channel] + b * data[from + 4 + channel];
          const lower = c * data[below + channel] + d * data[below + 4 + channel];
          pixels[to + channel] = upper + lower + (1 - a - b - c - d) * pixels[to + channel] + 0.5;
        }
      }
    }
  }

  private async paint(facet: Facet) {
    const scale = this.pixelsPerCentimetre * (facet.detail ?? 1);
    const [width, height] = [Math.ceil(facet.width * scale), Math.ceil(facet.height * scale)];
    const frame = `width="${width}" height="${height}" viewBox="0 0 ${facet.width} ${facet.height}"`;
    const svg = Buffer.from(`<svg ${frame} preserveAspectRatio="none">${facet.svg}</svg>`);
    return { width, height, data: await sharp(svg).ensureAlpha().raw().toBuffer() };
  }

  /** `hit` says whether a pixel sees the facet, and leaves in `spot` where, from 0 to 1. */
  private tracer({ at, along, width, height }: Facet) {
    const [across, down, flat] = AXES[along];
    const corner = Float64Array.of(at[0], at[1], at[2] + this.camera.distance);
    const { x, y, z } = this.rays;
    const [ray, spot] = [new Float64Array(3), new Float64Array(2)];
    const hit = (column: number, row: number): boolean => {
      ray[0] = x[column];
      ray[1] = y[row];
      ray[2] = z[column];
      const reach = corner[flat] / ray[flat];
      spot[0] = (ray[across] * reach - corner[across]) / width;
      spot[1] = (ray[down] * reach - corner[down]) / height;
      return reach > 0 && spot[0] >= 0 && spot[0] <= 1 && spot[1] >= 0 && spot[1] <= 1;
    };
    return { hit, spot };
  }

  private findBounds(hit: (column: number, row: number) => boolean) {
    const { width, height } = this.camera;
    const margin = 3 * SEARCH_STEP;
    const bounds = { left: width, top: height, right: 0, bottom: 0 };
    for (let row = 0; row < height; row += SEARCH_STEP) {
      for (let column = 0; column < width; column += SEARCH_STEP) {
        if (!hit(column, row)) continue;
        bounds.left = Math.min(bounds.left, Math.max(column - margin, 0));
        bounds.top = Math.min(bounds.top, Math.max(row - margin, 0));
        bounds.right = Math.max(bounds.right, Math.min(column + margin, width));
        bounds.bottom = Math.max(bounds.bottom, Math.min(row + margin, height));
      }
    }
    return bounds;
  }
}
