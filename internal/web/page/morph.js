// morph brings an element's content to the given HTML, and leaves focus, scrolling and open folds
// as they are. A control for which spare returns true keeps its value.
export function morph(element, html, spare) {
  const template = document.createElement('template');
  template.innerHTML = html;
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
    else if (!old) oldParent.append(fresh);
    else if (!old.isEqualNode(fresh)) update(old, fresh);
    [old, fresh] = next;
  }
}

function update(old, fresh) {
  if (old.nodeName !== fresh.nodeName || old.id !== fresh.id) return old.replaceWith(fresh);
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
