import { readFileSync } from 'node:fs';
import swagger, { type SwaggerTransform } from '@fastify/swagger';
import type { FastifyContextConfig, FastifyInstance, FastifySchema } from 'fastify';
import {
  jsonSchemaTransform,
  jsonSchemaTransformObject,
  serializerCompiler,
  type ZodTypeProvider,
} from 'fastify-type-provider-zod';
import { type ZodType, z } from 'zod';
import { packagePath } from '../../../common/index.js';

const DESCRIPTION = `The notebooks of a Tafelbild collector.

Send the admin token, or the token at the end of a course link, as \`Authorization: Bearer TOKEN\`. \
What the token may not see is "not found". A list gives \`items\`, and in \`next\` the address of its next page.`;

const problemSchema = z.object({ error: z.string() }).meta({ id: 'Problem', description: 'The cause, and what to do' });

/** Gives a route's handler the types of its zod schemas. */
export const typed = (app: FastifyInstance) => app.withTypeProvider<ZodTypeProvider>();

const bodiless = (description: string) => z.void().meta({ type: 'null', description });
export const noContent = { 204: bodiless('Done') };
export const unchanged = { 304: bodiless('Unchanged since the `If-None-Match` that was sent') };

export const binary = (description?: string) => z.unknown().meta({ type: 'string', format: 'binary', description });

/** An answer that is no JSON. */
export const bodyOf = (type: string, description: string) => ({
  description,
  content: { [type]: { schema: binary() } },
});
export const anyFile = (description: string) => ({ 200: bodyOf('*/*', description) });
/** The response of a route that sends a file with an `ETag`. */
export const fileOf = (type: string, description: string) => ({ 200: bodyOf(type, description), ...unchanged });

/** A route's schemas, with a body for each media type. */
export interface Description extends Omit<FastifySchema, 'body'> {
  bodies?: Record<string, ZodType>;
}

declare module 'fastify' {
  interface FastifyContextConfig {
    /**
     * Like `schema`, but only published. It is for a route that reads its request itself: a form, or a body that is
     * looked at only once the thing that it is about has been found.
     */
    described?: Description;
  }
}

export const asJson = (body: ZodType): Description => ({ bodies: { 'application/json': body } });
export const asBytes = (description: string): Description => ({
  bodies: { 'application/octet-stream': binary(description) },
});

/** Options for a route that is only described. */
export const described = (role: FastifyContextConfig['role'], described: Description) => ({
  config: { role, described },
});

/** All of `/api/` is shown, and any other route that has a summary. */
const describeRoute: SwaggerTransform = (operation) => {
  const { role = 'student', described } = operation.route.config ?? {};
  const { bodies, ...schema }: Description = { ...operation.schema, ...described };
  const convert = (schema: FastifySchema) => jsonSchemaTransform({ ...operation, schema });
  const access = role === 'nobody' ? 'Needs no token.' : `Needs the role ${role}.`;
  const converted = convert({
    ...schema,
    hide: !operation.url.startsWith('/api/') && !schema.summary,
    description: [schema.description, access].filter(Boolean).join(' '),
    ...(role === 'nobody' && { security: [] }),
    response: { ...(schema.response as object), default: problemSchema },
  });
  if (!bodies) return converted;
  const content = Object.entries(bodies).map(([type, body]) => [type, { schema: convert({ body }).schema.body }]);
  return { ...converted, schema: { ...converted.schema, body: { content: Object.fromEntries(content) } } };
};

/**
 * Makes the zod schemas of a route check its requests and its answers, and describe it at `/api/openapi.json`, so
 * that the description cannot drift from the code. Call it before any route is added.
 */
export async function describeApi(app: FastifyInstance): Promise<void> {
  const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string };
  app.setValidatorCompiler<ZodType>(({ schema }) => (sent) => {
    // Fastify gives a missing body as null.
    const { data, error } = schema.safeParse(sent ?? undefined);
    return error ? { error } : { value: data };
  });
  app.setSerializerCompiler(serializerCompiler);

  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Tafelbild', version, description: DESCRIPTION },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{ token: [] }],
    },
    transformObject: jsonSchemaTransformObject,
    transform: describeRoute,
  });
  const response = { 200: z.looseObject({ openapi: z.string() }).describe('OpenAPI 3.1') };
  const about = described('nobody', { summary: 'This description', tags: ['Collector'], response });
  app.get('/api/openapi.json', about, () => app.swagger());
}
