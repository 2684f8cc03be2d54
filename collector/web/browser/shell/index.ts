export { api, pathOf, useAction, useApi, usePaged } from './api.js';
export { ConfirmButton, Dialog, FormButton, fieldsOf } from './dialog.js';
export { Icon } from './icon.js';
export { t } from './language.js';
export { Empty, More, PageHead, Pending, Problem, Tabs } from './page-parts.js';
export { navigate, type PageProps, type Route } from './router.js';
