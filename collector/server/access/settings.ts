import { z } from 'zod';
import { isLoopback } from '../../addresses.js';
import { section } from '../../setting-types.js';

/** Keys and codes come from these addresses, so they must not cross a network in the clear. */
export const isSecure = (url: string): boolean =>
  URL.canParse(url) && (new URL(url).protocol === 'https:' || isLoopback(new URL(url).hostname));

function secureAddress(what: string) {
  const advice = `give ${what}, beginning with https://`;
  return z.url({ protocol: /^https?$/, error: advice, abort: true }).refine(isSecure, advice);
}

/** YAML takes an id of digits for a number, and rounds one as long as Canvas's. */
function id(what: string) {
  const typed = z.union([z.string().trim(), z.number()], `give ${what}`);
  return typed
    .refine((value) => typeof value === 'string' || Number.isSafeInteger(value), 'put it in quotes')
    .transform(String)
    .refine(Boolean, `give ${what}`);
}

/** A single value stands for a list of one. */
const listOf = <Item extends z.ZodType>(item: Item) =>
  z
    .custom<z.input<Item> | z.input<Item>[] | null>()
    .optional()
    .transform((given): unknown => [given ?? []].flat())
    .pipe(z.array(item));

/** Every school that Instructure hosts has this issuer, which therefore says nothing of where its pages are. */
const SHARED_ISSUER = /^https:\/\/canvas\.(\w+\.)?instructure\.com$/;

const platform = z
  .strictObject(
    {
      issuer: secureAddress("the platform's id"),
      clientId: id('the client id that the platform shows for Tafelbild'),
      deployments: listOf(id('a deployment id')).refine(
        (ids) => ids.length > 0,
        'give the deployment id that the platform shows, or a list of them',
      ),
      authUrl: secureAddress("the platform's address for authentication requests"),
      keysUrl: secureAddress("the address of the platform's public keyset"),
      /** Where people open the platform. Pages from there may show the collector in a frame. */
      url: listOf(secureAddress('the address at which people open the platform')),
    },
    'give issuer, clientId, deployments, authUrl and keysUrl',
  )
  .refine(({ issuer, url }) => url.length > 0 || !SHARED_ISSUER.test(issuer), {
    path: ['url'],
    error: 'give the address of your Canvas, such as https://example.instructure.com',
  });
export type Platform = z.output<typeof platform>;

export const ltiSettings = listOf(platform).superRefine((platforms, context) => {
  platforms.forEach(({ issuer, clientId }, at) => {
    if (platforms.findIndex((other) => other.issuer === issuer && other.clientId === clientId) === at) return;
    const message = 'this platform is listed already, so put all its deployments into one entry';
    context.addIssue({ code: 'custom', path: [at, 'clientId'], message });
  });
});

const admins = section({
  emails: listOf(z.string('use an email address').trim().toLowerCase().includes('@', 'use an email address')),
  subjects: listOf(id("a person's id at the provider")),
  groups: listOf(id("a group's name")),
}).refine((lists) => Object.values(lists).flat().length > 0, 'put emails, subjects or groups below it');

export const oidcSettings = z
  .strictObject(
    {
      issuer: secureAddress("the provider's issuer").refine(
        (url) => !url.includes('/.well-known/'),
        'leave out /.well-known/openid-configuration',
      ),
      clientId: id('the client id that the provider shows for Tafelbild'),
      clientSecret: z.string('use text, in quotes').trim().min(1, 'use text, in quotes').optional(),
      admins,
      groupsClaim: id('the name of a claim').default('groups'),
      /** Besides `openid`, and `email` if admins are named by it. */
      scopes: listOf(id('the name of a scope')),
    },
    'put issuer, clientId, clientSecret and admins below it',
  )
  .optional();
export type OidcSettings = NonNullable<z.output<typeof oidcSettings>>;
