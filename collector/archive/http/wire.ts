import { InputError, loadXml, type XmlElement } from '../../../common/index.js';
import {
  type Draft,
  type Entity,
  fold,
  IMPORTANCES,
  INHERITANCES,
  type Inheritance,
  type Property,
  ROLES,
  type Scalar,
  type Value,
} from '../entity.js';

// Entities in LinkAhead's XML.

const { childrenNamed, parseXml, xmlElement } = await loadXml();

/** The client's own name for a new entity, which the answer has to repeat. */
export type Sent = Draft & { cuid?: string };

function numberAt({ attributes, place }: XmlElement, name: string): number | undefined {
  const text = attributes[name]?.trim();
  if (!text) return undefined;
  if (/^-?\d{1,15}$/.test(text)) return Number(text);
  throw new InputError(`${place}  ${name} is "${text}": write a whole number`);
}

function parseWord<Word extends string>(
  text: string | undefined,
  words: readonly Word[],
  place: string,
): Word | undefined {
  const word = words.find((known) => fold(known) === fold(text ?? ''));
  if (word || !text) return word;
  throw new InputError(`${place}  "${text}" is unknown here: use one of ${words.join(', ')}`);
}

function parseInheritance({ attributes, place }: XmlElement): Inheritance | undefined {
  const flagged = /inheritance:(\w+)/i.exec(attributes.flag ?? '')?.[1];
  const word = parseWord(attributes.inheritance ?? flagged, [...INHERITANCES, 'ALL', 'FIX'], place);
  if (word === 'FIX') return 'NONE';
  return word === 'ALL' ? 'SUGGESTED' : word;
}

function parseScalar(element: XmlElement): Scalar | null {
  if (childrenNamed(element, 'EmptyString').length > 0) return '';
  const inner = element.children.find(({ name }) => name === 'Record' || name === 'File');
  if (inner) return numberAt(inner, 'id') ?? null;
  // Text that begins on a line of its own was indented to look tidy.
  const text = /^\n/.test(element.text) ? element.text.trim() : element.text;
  return text === '' ? null : text;
}

function parseProperty(element: XmlElement): Partial<Property> {
  const { name, datatype, unit, importance } = element.attributes;
  const items = childrenNamed(element, 'Value').map(parseScalar);
  const value: Value = items.length > 0 ? items.filter((item) => item !== null) : parseScalar(element);
  return {
    id: numberAt(element, 'id'),
    name,
    datatype,
    unit,
    importance: parseWord(importance, IMPORTANCES, element.place),
    value,
  };
}

function parseDraft(element: XmlElement): Sent {
  const { name, description, datatype, unit, cuid, path, destination, checksum, upload, role } = element.attributes;
  return {
    role: parseWord(element.name === 'Entity' ? role : element.name, ROLES, element.place),
    id: numberAt(element, 'id'),
    size: numberAt(element, 'size'),
    path: destination ?? path,
    ...{ name, description, datatype, unit, cuid, checksum, upload },
    parents: childrenNamed(element, 'Parent').map((parent) => ({
      id: numberAt(parent, 'id'),
      name: parent.attributes.name,
      inheritance: parseInheritance(parent),
    })),
    properties: childrenNamed(element, 'Property').map(parseProperty),
  };
}

/** The root's name varies with the client, and says nothing that the HTTP method does not. */
export function parseDrafts(xml: string): Sent[] {
  if (!xml.trim())
    throw new InputError('the request has no XML: send it as the body, or as the part FileRepresentation');
  const root = parseXml(xml, 'request');
  const isEntity = ROLES.some((role) => role === root.name);
  return (isEntity ? [root] : root.children.filter(({ name }) => name !== 'Query' && name !== 'UserInfo')).map(
    parseDraft,
  );
}

function contentOf(item: Scalar): string | XmlElement[] {
  if (item === '') return [xmlElement('EmptyString')];
  return typeof item === 'boolean' ? String(item).toUpperCase() : String(item);
}

/** `inner` gives the element of an entity that is to be shown in place of its id. */
function propertyElement(
  { value, ...attributes }: Property,
  inner?: (id: number) => XmlElement | undefined,
): XmlElement {
  const content = (item: Scalar) => {
    const element = inner?.(Number(item));
    return element ? [element] : contentOf(item);
  };
  if (Array.isArray(value))
    return xmlElement(
      'Property',
      value.map((item) => xmlElement('Value', content(item))),
      attributes,
    );
  return xmlElement('Property', value === null ? [] : content(value), attributes);
}

interface Extras {
  cuid?: string;
  notes?: XmlElement[];
  /** For a property whose targets are shown within it. */
  inner?: (property: Property) => ((id: number) => XmlElement | undefined) | undefined;
}

export function entityElement(
  { role, parents, properties, checksum, ...attributes }: Entity,
  { cuid, notes = [], inner }: Extras = {},
): XmlElement {
  const children = [
    ...parents.map((parent) => xmlElement('Parent', [], { ...parent })),
    ...properties.map((property) => propertyElement(property, inner?.(property))),
    ...notes,
  ];
  return xmlElement(role, children, { ...attributes, checksum, cuid });
}

export const errorElement = (code: number, description: string): XmlElement =>
  xmlElement('Error', [], { code, description });

/** For an entity that was not written, or not found. */
export const stubElement = ({ role, id, name, path, cuid }: Sent, notes: XmlElement[]): XmlElement =>
  xmlElement(role ?? 'Entity', notes, { id, name, path, cuid });
