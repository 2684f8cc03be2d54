import type { Size } from '../../../capture/index.js';
import { InputError, type XmlElement } from '../../../common/index.js';

/** An attribute or a child's text: ImgLab uses the one, VOC the other. */
export function fieldOf(element: XmlElement, name: string): string | undefined {
  const text = element.attributes[name] ?? element.children.find((child) => child.name.toLowerCase() === name)?.text;
  return text?.trim() || undefined;
}

export function numberOf(element: XmlElement, name: string): number {
  const text = fieldOf(element, name);
  const value = Number(text?.replace(',', '.'));
  if (Number.isFinite(value)) return value;
  throw new InputError(`${element.place}  ${name} is ${JSON.stringify(text) ?? 'missing'}: write a number`);
}

export function optionalNumberOf(element: XmlElement, name: string): number | undefined {
  return fieldOf(element, name) === undefined ? undefined : numberOf(element, name);
}

export function flagOf(element: XmlElement, name: string): true | undefined {
  return /^(1|true)$/i.test(fieldOf(element, name) ?? '') || undefined;
}

/** LabelImg writes zeros for a size that it could not read. */
export function sizeOf(element: XmlElement | undefined): Size | undefined {
  const [width, height] = ['width', 'height'].map((name) => element && optionalNumberOf(element, name));
  return width && height ? { width, height } : undefined;
}
