import { MARKS } from './marks.js';

const markColours = Object.entries(MARKS).map(([kind, { colour }]) => `.${kind} { --mark: rgb(${colour.join(' ')}) }`);

export const STYLE = `
:root { --board: #2c6e58; --slide: #96600f; --danger: #ad3524; --faint: #5d6762; --line: #d9d5c9; --ground: #f7f5ef }
html { scroll-padding-top: 11rem }
body { margin: 0 1.2rem 4rem; background: var(--ground); color: #1d2622; font: 14px/1.4 system-ui, sans-serif }
a { color: var(--board) }
h1 { font-size: 1.4rem; margin: .6rem 0 0 }
h2 { font-size: 1.15rem; margin: 1.8rem 0 .6rem }
h3, h4 { font-size: 1em; margin: 0 0 .25rem }
:is(h1, h2, h3, h4) span, figcaption, .values { color: var(--faint); font-size: 13px; font-weight: normal }
ul { margin: 0; padding: 0; list-style: none }
li { margin: 2px 0; padding-left: .4rem; border-left: 3px solid var(--step, var(--faint)) }
.boards { --step: var(--board) } .slides { --step: var(--slide) } .gate { --step: var(--danger) }
.notice { margin: 0 -1.2rem; padding: .6rem 1.2rem; background: var(--danger); color: white }
nav { position: sticky; top: 0; z-index: 1; padding-bottom: .3rem; background: var(--ground); border-bottom: 1px solid var(--line) }
nav p { display: flex; flex-wrap: wrap; gap: 0 .9rem; margin: 0; padding: .4rem 0 }
${markColours.join('\n')}
.key { color: var(--faint) }
.key::before { content: ''; display: inline-block; width: .7em; height: .7em; margin-right: .3em; background: var(--mark) }
.timeline { display: block; width: 100%; max-height: 30vh; font-size: 9px; fill: var(--faint) }
.timeline .board { fill: var(--board); opacity: .4 } .timeline .slide { fill: var(--slide); opacity: .4 }
.tick { stroke: var(--line) } .event { stroke: var(--step, var(--faint)) }
.link { fill: transparent } .link:hover { fill: #0003 }
.cards { display: grid; grid-template-columns: repeat(auto-fill, minmax(20rem, 1fr)); gap: .8rem }
.page, .chart { padding: .6rem; background: white; border: 1px solid var(--line) }
.page img { width: 100%; height: 12rem; object-fit: contain; background: #eeebe2 }
.chart figcaption { display: flex; justify-content: space-between; gap: 1em }
.chart path { stroke: var(--board); stroke-width: 2.5; stroke-linecap: round }
figure { margin: 0 } figure a { position: relative; display: block; width: fit-content }
figure img { display: block; max-width: 100%; height: auto }
figure a svg { position: absolute; inset: 0; width: 100%; height: 100%; font-size: 15px }
figure g path { fill: none; stroke: var(--mark); stroke-width: 2 }
figure g text { fill: var(--mark); stroke: black; stroke-width: 3; paint-order: stroke }
.survey { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 38rem), 1fr)); gap: .6rem }
table { margin-top: .8rem; border-collapse: collapse }
th, td { padding: .2rem .8rem .2rem 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top }
.values { margin: .15rem 0 } .values span { margin-right: .5em; white-space: nowrap }
.still { padding: .5rem 0; border-top: 1px solid var(--line); content-visibility: auto; contain-intrinsic-size: auto 16rem }
.resting { contain-intrinsic-size: auto 1.5rem }
.still:target { background: #fff3c4 }
.entries, .figures { display: flex; flex-wrap: wrap; gap: .4rem 1rem }
.figures { flex-wrap: nowrap; gap: .4rem }
.entry { width: min-content; min-width: 9rem }
.entry img { width: auto; max-width: none; height: 9.5rem }
body:has(#eventful:checked) .still:not(.eventful, :target) { display: none }
`;
