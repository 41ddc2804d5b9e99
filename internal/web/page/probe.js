// A plot shows the values that are nearest the pointer. The server lists them: a line for each place.
document.addEventListener('pointermove', ({ target, clientX }) => {
  const plot = target.closest?.('[data-probes]');
  document.querySelector('.probed')?.classList.remove('probed');
  if (!plot?.dataset.probes) return;
  const { left, width } = plot.getBoundingClientRect();
  const away = (line) => Math.abs(parseFloat(line) - 100 * (clientX - left) / width);
  const nearest = plot.dataset.probes.split('\n').reduce((best, line) => (away(line) < away(best) ? line : best));
  const [line, text] = plot.querySelector('.probe').children;
  line.setAttribute('x1', `${parseFloat(nearest)}%`);
  line.setAttribute('x2', `${parseFloat(nearest)}%`);
  text.textContent = nearest.slice(nearest.indexOf(' ') + 1);
  plot.parentNode.classList.add('probed');
});
