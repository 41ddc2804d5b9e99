// A piece is a row, a plot or the like, which the server marks. It has no element of its own kind inside it.
// Pieces are cut out of the HTML, and parsed only if their text has changed.
const piece = /<(\w+) data-piece\b.*?<\/\1>/gs;
const pieces = [];
const madeFrom = new WeakMap(); // a piece on the page → its text

// morph brings an element's content to the given HTML, and leaves focus, scrolling and open folds
// as they are. A control for which spare returns true keeps its value.
export function morph(element, html, spare) {
  const template = document.createElement('template');
  pieces.length = 0;
  template.innerHTML = html.replace(piece, (text, tag) => `<${tag} data-cut="${pieces.push(text) - 1}"></${tag}>`);
  children(element, template.content);
  for (const control of element.querySelectorAll('input:not([type=file]), textarea, select')) {
    if (!spare(control)) showOwnValue(control);
  }
}

function children(oldParent, freshParent) {
  let old = oldParent.firstChild;
  let fresh = freshParent.firstChild;
  while (old || fresh) {
    const next = [old?.nextSibling, fresh?.nextSibling];
    if (!fresh) old.remove();
    else if (!old) oldParent.append(whole(fresh));
    else if (fresh.dataset?.cut) updatePiece(old, pieces[fresh.dataset.cut]);
    else if (!old.isEqualNode(fresh)) update(old, fresh);
    [old, fresh] = next;
  }
}

function parsed(text) {
  const template = document.createElement('template');
  template.innerHTML = text;
  madeFrom.set(template.content.firstChild, text);
  return template.content.firstChild;
}

// whole puts the pieces back into a node that is new to the page.
function whole(node) {
  if (node.dataset?.cut) return parsed(pieces[node.dataset.cut]);
  node.querySelectorAll?.('[data-cut]').forEach((gap) => gap.replaceWith(whole(gap)));
  return node;
}

function updatePiece(old, text) {
  if (madeFrom.get(old) === text) return;
  update(old, parsed(text));
  madeFrom.set(old, text);
}

function update(old, fresh) {
  if (old.nodeName !== fresh.nodeName || old.id !== fresh.id) return old.replaceWith(whole(fresh));
  madeFrom.delete(old);
  if (old.nodeType !== Node.ELEMENT_NODE) {
    old.nodeValue = fresh.nodeValue;
    return;
  }
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && name !== 'open') old.removeAttribute(name);
  }
  for (const name of fresh.getAttributeNames()) {
    const value = fresh.getAttribute(name);
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  if (!fresh.hasAttribute('data-stale')) children(old, fresh);
}

// showOwnValue replaces what was typed or picked with what the control's HTML says.
function showOwnValue(control) {
  if (control.type === 'checkbox') {
    control.checked = control.defaultChecked;
    return;
  }
  const own = control.defaultValue ?? (control.querySelector('[selected]') ?? control.options[0]).value;
  if (control.value !== own) control.value = own;
}
