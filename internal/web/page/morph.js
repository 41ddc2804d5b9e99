// morph brings an element's content to the given HTML, and leaves focus, scrolling and open folds
// as they are. A control for which spare returns true keeps its value.
export function morph(element, html, spare) {
  const template = document.createElement('template');
  template.innerHTML = html;
  children(element, template.content, spare);
}

function children(old, fresh, spare) {
  const olds = [...old.childNodes];
  const freshes = [...fresh.childNodes];
  freshes.forEach((node, i) => (olds[i] ? update(olds[i], node, spare) : old.append(node)));
  olds.slice(freshes.length).forEach((node) => node.remove());
}

function update(old, fresh, spare) {
  if (old.nodeName !== fresh.nodeName || old.id !== fresh.id) return old.replaceWith(fresh);
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  const { value, checked } = fresh;
  const spared = old.matches('input, textarea, select') && spare(old);
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && name !== 'open') old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  if (!fresh.hasAttribute('data-stale')) children(old, fresh, spare);
  if (old.matches('input:not([type=file]), textarea, select') && !spared) {
    if (old.value !== value) old.value = value;
    if (old.type === 'checkbox') old.checked = checked;
  }
}
