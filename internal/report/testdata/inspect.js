// Runs in the browser, on a loaded report, and says what is there and what is wrong.
(() => {
  const problems = [], figures = [];
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const box = element => element.getBoundingClientRect();

  const ours = 'html head meta title style body header h1 h2 h3 p strong nav a section dl div dt dd figure figcaption ' +
    'table thead tbody tr th td pre footer svg rect g path text';
  for (const element of all('*')) {
    if (!ours.split(' ').includes(element.localName)) problems.push('foreign element: ' + element.localName);
    for (const {name, value} of element.attributes) {
      if (name.startsWith('on') || name === 'href' && !document.getElementById(value.slice(1))) problems.push('foreign attribute: ' + name);
    }
  }

  const verdict = document.querySelector('header + #verdict');
  if (!verdict || !verdict.innerText || all('section').some(section => box(section).top < box(verdict).bottom)) {
    problems.push('the verdict is not first');
  }
  if (document.documentElement.scrollWidth > innerWidth) problems.push(`the page is wider than ${innerWidth} pixels`);

  for (const svg of all('svg')) {
    const id = svg.closest('[id]').id, frame = box(svg);
    figures.push(id);
    if (frame.width < 300 || frame.height < 150) problems.push(id + ' is too small');
    if (!all('.data', svg).some(path => path.getTotalLength() > 10)) problems.push(id + ' shows no data');
    const within = b => b.left > frame.left - 1 && b.right < frame.right + 1 && b.top > frame.top - 1 && b.bottom < frame.bottom + 1;
    if (!all('.data, text', svg).map(box).every(within)) problems.push(id + ' is cut off');
    const labels = all('text', svg).map(text => ({text: text.textContent, b: box(text)}));
    labels.forEach(({text, b}, i) => {
      const other = labels.slice(0, i).find(({b: c}) =>
        Math.min(b.right, c.right) - Math.max(b.left, c.left) > 1 && Math.min(b.bottom, c.bottom) - Math.max(b.top, c.top) > 2);
      if (other) problems.push(`${id}: labels overlap: ${text} and ${other.text}`);
    });
    if (id !== 'diagram' && labels.flatMap(({text}) => text.match(/ \(.+?\)/g) || []).length < 2) problems.push(id + ' has an axis with no unit');
  }
  return {problems, figures, verdict: verdict ? verdict.textContent : '', text: document.body.textContent, feedback: all('.feedback').length};
})()
