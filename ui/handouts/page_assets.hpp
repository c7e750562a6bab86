#pragma once

/// The style and the script that every page carries.
namespace ipmscope::html {

constexpr auto pageStyle = R"(
:root { color-scheme: only light; }
body { font: 17px/1.55 Inter, system-ui, sans-serif; color: #1d2430; background: #fff; max-width: 720px;
  margin: 0 auto; padding: 12px 16px 40px; overflow-wrap: anywhere; }
h1 { font-size: 1.8em; line-height: 1.2; margin: .8em 0 .4em; }
h2 { font-size: 1.25em; line-height: 1.3; margin: 1.6em 0 .4em; padding-top: .9em; border-top: 1px solid #dcdfe5; }
h1, h2, summary, .question { break-after: avoid; }
b { font-weight: 600; }
.formula { display: inline-block; }
sub, sup { line-height: 0; }
code, pre { font: .88em "DejaVu Sans Mono", monospace; background: #f3f4f7; border-radius: 3px; white-space: pre-wrap; }
code { padding: 1px 4px; }
pre { padding: 8px 10px; }
figure { margin: 1em 0; break-inside: avoid; }
svg, figure img { display: block; width: 100%; height: auto; }
img { max-width: 100%; }
svg text { font-family: Inter, system-ui, sans-serif; white-space: pre; }
figcaption, footer, .note { font-size: .85em; color: #596273; }
footer { margin-top: 3em; }
.question { color: #00629b; font-weight: 500; margin-bottom: .4em; }
.warning { color: #b3261e; }
details { border-left: 3px solid #3aa0dc; padding-left: 12px; margin: .6em 0; }
summary { cursor: pointer; font-weight: 600; padding: 6px 0; }
.table { overflow-x: auto; break-inside: avoid; }
table { border-collapse: collapse; font-size: .8em; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: 3px 7px; text-align: right; border-bottom: 1px solid #dcdfe5; }
th:first-child, td:first-child { text-align: left; padding-left: 0; }
.system p { font-size: .9em; }
.system table { border-collapse: separate; }
.system td { border: none; padding: 2px 5px; }
.system td[align=center] { text-align: center; }
.slider { max-width: 520px; }
.slider input { width: 100%; min-height: 32px; margin: 0; accent-color: #0072b2; }
.slider output { display: block; min-height: 3.4em; }
.narrow, [hidden] { display: none !important; }
.formula:has(.table-part) { max-width: 100%; overflow: auto hidden; padding: 3px 0; vertical-align: middle; }
.table-part:has(> * > .opening) { padding: 0 2px; }
.table-part { display: table; margin: 0 auto; line-height: 1.35; }
.tr-part { display: table-row; }
.td-part { display: table-cell; vertical-align: middle; white-space: pre; }
.above, .entry { text-align: center; padding: 1px 4px; }
.above { border-bottom: 1px solid; }
.opening, .closing { border: 1px solid; width: 3px; }
.opening { border-right: none; }
.closing { border-left: none; }
textarea { display: block; box-sizing: border-box; width: 100%; min-height: 5em; field-sizing: content; font: inherit;
  padding: 6px 8px; border: 1px solid #aab0bb; border-radius: 4px; }
button { font: inherit; color: #00629b; background: #fff; border: 1px solid; border-radius: 4px; padding: 6px 14px; cursor: pointer; }
button.hint { font-size: .85em; padding: 3px 12px; }
.lab { border: 1px solid #dcdfe5; border-radius: 6px; padding: 0 12px; }
.lab p { margin: .4em 0; }
.controls { position: sticky; top: 0; background: #fff; padding: 8px 0 4px; display: flex; flex-wrap: wrap; gap: 0 24px; }
.controls label { flex: 1 1 130px; align-self: end; }
.controls input { display: block; width: 100%; min-height: 32px; margin: 0; accent-color: #0072b2; }
.outcome { font-size: .92em; }
.work { display: grid; grid-template-columns: 8em 1fr; font-size: .9em; font-variant-numeric: tabular-nums; white-space: nowrap; }
.work > :first-child { overflow: hidden; text-overflow: ellipsis; }
.work i { display: inline-block; height: .8em; margin-right: 6px; background: #0072b2; }
.work .other { background: #aab0bb; }
.work .failed { background: #b3261e; }
p.failed { color: #b3261e; }
.verdict { color: #596273; }
.verdict.solved, .verdict.done { color: #00764f; }
.verdict:not(.done) .earlier, .verdict.done .unsolved { display: none; }
.pictures { display: flex; flex-wrap: wrap; gap: 0 20px; margin-top: 10px; }
.pictures > div { flex: 1 1 280px; max-width: 440px; }
.images { display: flex; gap: 6px; margin-top: 8px; }
.images img { min-width: 0; max-width: 170px; image-rendering: pixelated; outline: 1px solid #dcdfe5; }
@media screen and (max-width: 560px) {
  body { font-size: 16px; }
  .wide { display: none; }
  .narrow { display: block !important; }
}
@media print {
  body { font-size: 10.5pt; max-width: none; padding: 0; }
  figure { max-width: 125mm; }
  .slider input, .controls input, button { display: none; }
  .controls { position: static; }
  section:has(> .lab) { break-inside: avoid; }
  .lab { max-width: none; print-color-adjust: exact; }
  .table { overflow: visible; }
}
)";

/// It holds no data and computes nothing: a slider only chooses among parts of the page.
constexpr auto pageScript = R"(
const all = (selector, within = document) => [...within.querySelectorAll(selector)];

// A browser may refuse to store anything, and the page must work all the same.
const inMemory = new Map();
const keyOf = (section, kind) => ['ipmscope', section.querySelector('textarea').dataset.key, kind].join('/');
function recall(section, kind) {
  const key = keyOf(section, kind);
  try { return inMemory.get(key) ?? localStorage.getItem(key) ?? ''; } catch { return ''; }
}
function keep(section, kind, text) {
  inMemory.set(keyOf(section, kind), text);
  try { localStorage.setItem(keyOf(section, kind), text); } catch {}
}
const triedIn = section => recall(section, 'tried').split('\n').filter(line => line);

for (const figure of all('.slider, .lab')) {
  const inputs = all('input', figure);
  const section = figure.closest('section');
  const choose = () => {
    const at = inputs.map(input => input.value).join();
    for (const part of all('[data-at]', section)) part.toggleAttribute('hidden', part.dataset.at !== at);
    for (const input of inputs) {
      const values = input.closest('label') ? all('b', input.closest('label')) : [];
      values.forEach((value, place) => { value.hidden = place !== Number(input.value); });
      input.setAttribute('aria-valuetext', (values[input.value] ?? figure.querySelector('output :not([hidden]) b')).textContent);
    }
  };
  const markSolvedTasks = () => {
    const tried = new Set(triedIn(section));
    const solved = all('.solved', figure).filter(verdict => tried.has(verdict.parentNode.dataset.attempt));
    const tasks = new Set(solved.map(verdict => verdict.dataset.task));
    for (const verdict of all('.verdict', figure)) verdict.classList.toggle('done', tasks.has(verdict.dataset.task));
  };
  if (section.querySelector('textarea')) {
    markSolvedTasks();
    const places = recall(section, 'sliders');
    if (places && figure.querySelector(`[data-at="${places}"]`))
      places.split(',').forEach((place, k) => { inputs[k].value = place; });
    figure.addEventListener('change', () => keep(section, 'sliders', inputs.map(input => input.value).join()));
  }
  figure.addEventListener('input', choose);
  figure.addEventListener('change', () => {
    const attempt = figure.querySelector('[data-attempt]:not([hidden])')?.dataset.attempt;
    if (!attempt) return;
    keep(section, 'tried', [...new Set([...triedIn(section), attempt])].join('\n'));
    markSolvedTasks();
  });
  addEventListener('pageshow', choose);
  choose();
}
for (const button of all('button.hint')) {
  button.addEventListener('click', () => {
    button.setAttribute('aria-expanded', !button.nextElementSibling.toggleAttribute('hidden'));
  });
}
for (const box of all('textarea')) {
  box.value = recall(box.closest('section'), 'written');
  box.addEventListener('input', () => keep(box.closest('section'), 'written', box.value));
}
document.getElementById('download')?.addEventListener('click', () => {
  const indented = text => '    ' + text.replaceAll('\n', '\n    ') + '\n';
  let text = 'My answers: ' + document.title + '\n';
  for (const box of all('textarea')) {
    const section = box.closest('section');
    text += '\n' + section.querySelector('h2').textContent + '\n' + box.dataset.prompt + '\nMy answer:\n';
    text += indented(box.value.trim() ? box.value : '(none)');
    if (triedIn(section).length) text += 'Settings that I tried:\n' + indented(triedIn(section).join('\n'));
  }
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([text], {type: 'text/plain;charset=utf-8'}));
  link.download = 'my-answers.txt';
  link.click();
});

let folded = [];
addEventListener('beforeprint', () => {
  folded = all('details:not([open])');
  for (const each of folded) each.open = true;
  for (const box of all('textarea')) box.style.minHeight = box.scrollHeight + 'px';
});
addEventListener('afterprint', () => { for (const each of folded) each.open = false; });
)";

}  // namespace ipmscope::html
