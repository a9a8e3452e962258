// The functions that the translator calls, and the page that they are set on.

#let sans = "DejaVu Sans"
#let accent = rgb("#1b3a5c")
#let grey = rgb("#555d66")
#let hairline = 0.4pt + rgb("#b9c0c8")
#let wash = rgb("#eef2f6")
#let tones = (
  good: (fill: rgb("#dcf0e0"), ink: rgb("#14532d")),
  bad: (fill: rgb("#fbdedb"), ink: rgb("#991b1b")),
  open: (fill: rgb("#fdf0cd"), ink: rgb("#713f12")),
  neutral: (fill: rgb("#e7ebf0"), ink: rgb("#334155")),
)

// Within a line

#let muted(body) = text(fill: grey, body)
#let kind(body) = text(font: sans, size: 7.5pt, fill: grey, body)
#let identifier(body) = text(font: sans, size: 7.5pt, weight: "bold", fill: accent, body)

#let status(tone, body) = box(
  fill: tones.at(tone).fill,
  stroke: 0.4pt + tones.at(tone).ink,
  radius: 2pt,
  inset: (x: 0.35em),
  outset: (y: 0.22em),
  text(font: sans, size: 0.76em, weight: "bold", fill: tones.at(tone).ink, body),
)

// In a long document, the page and the height of each anchor, which an earlier run has surveyed.
#let places = json("places.json")
#let survey = context [#metadata(query(metadata).filter(it => it.value == none).map(it => {
  let place = it.location().position()
  (str(it.label), (place.page, place.y.pt()))
}).to-dict())<places>]
#let destination(target) = if places == none or type(target) != label { target } else {
  let (page, y) = places.at(str(target), default: (1, 0))
  (page: page, x: 0pt, y: y * 1pt)
}

// `target` is none where this PDF does not hold it; `elsewhere` says that the whole case does.
#let refer(target, body, elsewhere: false) = if target != none {
  link(destination(target), text(fill: rgb("#17508f"), body))
} else {
  body
  if elsewhere { muted(" (in the safety case)") }
}

#let page-of(target) = if target != none {
  let place = destination(target)
  if places == none { context link(target, str(locate(target).page())) } else {
    link(place, str(place.page))
  }
}

// The font's own superscript digits are too small for the most important part of a rate.
#let exponent(digits) = text(size: 1.3em, baseline: 0.1em, top-edge: 0.4em, digits)

#let absent(body) = highlight(fill: tones.bad.fill, text(fill: tones.bad.ink, body))

// Blocks

// Not `par`, which would drop a block that an extension has put inside a paragraph.
#let para(body) = parbreak() + body + parbreak()
#let small-print(body) = block(text(size: 0.86em, fill: grey, body))
#let facts(body) = block(above: 0.6em, below: 0.6em, text(size: 8.5pt, body))
#let centred(body) = align(center, block(body))
#let attribution(body) = align(right, block("— " + body))
#let verse-line(body) = block(spacing: 0.6em, body)
#let divider-line = align(center, line(length: 30%, stroke: hairline))
#let signature(body) = block(sticky: true, below: 0.6em, strong(body))
#let labelled(marker, body) = grid(columns: (auto, 1fr), gutter: 0.8em, marker, body)

#let rubric(body) = block(
  sticky: true,
  above: 1.2em,
  below: 0.7em,
  text(weight: "bold", fill: accent, body),
)

#let definition(term, body) = {
  block(sticky: true, below: 0.6em, term)
  block(above: 0.6em, inset: (left: 18pt), body)
}

// The heading element holds plain text, for the contents, bookmarks and header.
#let section(level, plain, body, number: none, group: none) = {
  show heading: it => block(sticky: true, {
    if group != none { block(below: 0.7em, kind(group)) }
    if number != none { number + h(0.7em) }
    body
  })
  heading(level: level, if number == none { plain } else { number + "\u{2002}" + plain })
}

// What follows starts a new page, unless so much of this one is left.
#let needs-room(height) = {
  block(breakable: false, height: height, above: 26pt, below: 0pt)
  v(-height - 25.5pt)
}

#let landscape(body) = {
  set page(flipped: true)
  body
}

#let callout(tone, title, body) = block(
  width: 100%,
  fill: tones.at(tone).fill.lighten(45%),
  stroke: (left: 2pt + tones.at(tone).ink),
  inset: 8pt,
  {
    if title != none {
      block(sticky: true, below: 0.7em, text(weight: "bold", fill: tones.at(tone).ink, title))
    }
    body
  },
)

#let card(title, body, labels: (), statuses: (), long: false) = {
  let edge = (left: 1.5pt + accent)
  block(sticky: true, breakable: long, width: 100%, above: 1.5em, below: 0pt,
    fill: wash, stroke: edge, inset: (left: 10pt, right: 6pt, y: 6pt), {
    if labels.len() + statuses.len() > 0 {
      block(below: 0.6em, labels.join(h(0.7em)) + h(1fr) + statuses.join(" "))
    }
    title
  })
  block(width: 100%, above: 0pt, below: 1.5em, stroke: edge,
    inset: (left: 10pt, top: 5pt, bottom: 3pt), body)
}

// A brief item: one line for its ID, title and state. Its short `text` stays on one page with that,
// and with the start of the `rest`.
#let item(head, state, text, rest, long: false) = {
  set par(leading: 0.55em, spacing: 0.7em)
  block(sticky: true, breakable: long, width: 100%, above: 1.15em,
    below: if text == [] and rest == [] { 1.2em } else { 0.55em },
    fill: wash, inset: (x: 3pt, y: 3.5pt),
    grid(columns: (1fr, auto), column-gutter: 1em, head, state))
  set std.text(size: 10pt)
  if text != [] {
    let gap = if rest == [] { 1.2em } else { 0.95em }
    block(sticky: rest != [], breakable: false, width: 100%, above: 0.55em, below: gap, text)
  }
  if rest != [] { block(width: 100%, below: 1.2em, rest) }
}

#let beside(body, picture, width, long: false) = block(breakable: long, grid(
  columns: (1fr, width), column-gutter: 16pt, align: (top, horizon), body, picture,
))

#let listing(source, language: none, first: none) = block(width: 100%, fill: wash, inset: 8pt, {
  show raw.line: it => {
    if first != none { box(width: 2.5em, muted(str(it.number + first - 1))) }
    it.body
  }
  raw(source, block: true, lang: language)
})

// Tables

#let sized-table(size, whole, body) = block(breakable: not whole, {
  set text(size: size)
  set par(leading: 0.5em, spacing: 0.7em)
  set table(inset: (x: 0.45em, y: 0.45em))
  set table.cell(breakable: false)
  body
})

#let ruled(size: 9.5pt, heads: 1, whole: false, ..cells) = sized-table(size, whole, table(
  stroke: hairline,
  fill: (_, y) => if y < heads { wash },
  ..cells,
))

#let lined(size: 9pt, heads: 1, whole: false, ..cells) = sized-table(size, whole, {
  set par(leading: 0.45em, spacing: 0.55em)
  table(
    stroke: (_, y) => (bottom: if y + 1 == heads { 0.6pt + accent } else { hairline }),
    inset: (x: 0.45em, y: 0.35em),
    ..cells,
  )
})

#let fields(size: 9.5pt, heads: 0, whole: false, ..cells) = sized-table(size, whole, {
  show table.cell.where(x: 0): set text(fill: grey)
  table(stroke: (bottom: hairline, rest: none), inset: (left: 0pt, right: 0.9em, y: 0.4em), ..cells)
})

// Pictures

#let caption(body, number: none, above: false) = block(
  sticky: above,
  width: 100%,
  ..if above { (above: 1.3em, below: 0.5em) } else { (above: 0.8em) },
  align(if above { left } else { center }, text(size: 9pt, {
    if number != none { strong(number) + h(0.6em) }
    emph(body)
  })),
)

#let illustration(body, labels) = {
  block(sticky: labels != [], width: 100%, above: 1.2em, body)
  if labels != [] { block(width: 100%, above: 0.8em, below: 1.2em, labels) }
}

// At its own size or the size asked for, but never larger than the room or the page.
#let picture(path, room: 0pt, headroom: 0pt, alt: none, width: none, height: none, zoom: 1) = context {
  let natural = measure(image(path))
  let factor = zoom * if width != none { width / natural.width } else if height != none {
    height / natural.height
  } else { 1 }
  let tallest = (if page.flipped { page.width } else { page.height }) - 230pt
  tallest = calc.max(tallest - headroom, 60pt)
  factor = calc.min(factor, room / natural.width, tallest / natural.height)
  box(image(path, alt: alt, width: natural.width * factor))
}

// Maths

#let align-point = $&$.body
#let glyph(character) = if character.clusters().len() == 1 [#symbol(character)] else [#character]
#let matrix = math.mat.with(delim: none, column-gap: 1em)
#let boxed(body) = box(stroke: 0.5pt, inset: 0.3em, baseline: 0.3em, math.equation(body))

// A formula that is too wide breaks between its terms, and shrinks if one term is too wide.
#let formula(lines, number: none) = {
  let shown(terms) = math.equation(math.display(terms.join()))
  let body = layout(room => {
    let whole = math.equation(block: true, lines.map(array.join).join(linebreak()))
    if measure(whole).width <= room.width { return whole }
    for line in lines {
      let terms = line.filter(term => term != align-point)
      let widest = calc.max(1pt, ..terms.map(term => measure(shown((term,))).width))
      set text(size: 1em * calc.min(1, 0.85 * room.width / widest))
      set text(top-edge: "bounds", bottom-edge: "bounds")
      block(spacing: 0.9em, par(hanging-indent: 2em, leading: 0.7em, shown(terms)))
    }
  })
  block(width: 100%, inset: (left: 12pt), if number == none { body } else {
    grid(columns: (1fr, auto), gutter: 1em, align: horizon, body, number)
  })
}

// The document

#let mark(doc) = if doc.mark != none {
  let tone = tones.at(if doc.passed { "open" } else { "bad" })
  place(top + center, dy: 20pt, block(
    width: 100% - 124pt,
    fill: tone.fill,
    stroke: 0.6pt + tone.ink,
    inset: 4pt,
    align(center, text(font: sans, size: 8pt, weight: "bold", fill: tone.ink, doc.mark)),
  ))
}

#let controlled(doc, parts, summary, body) = {
  set document(title: doc.project + ": " + doc.title, author: doc.authors)
  set page(
    paper: doc.paper,
    margin: (x: 62pt, top: 82pt, bottom: 68pt),
    header-ascent: 16pt,
    header: (parts.header)(doc),
    footer: (parts.footer)(doc),
  )
  set text(size: 10.5pt, font: "Libertinus Serif", lang: doc.language, hyphenate: false)
  set par(leading: 0.6em, spacing: 0.95em)
  set list(indent: 4pt, body-indent: 8pt, spacing: 0.75em)
  set enum(indent: 2pt, body-indent: 6pt, spacing: 0.75em)
  show raw: set text(size: 1.05em)
  show math.equation.where(block: true): set align(left)
  show math.equation.where(block: true): set block(breakable: true)
  show heading: set text(fill: accent, size: 10.5pt)
  show heading: set block(above: 1.5em, below: 0.8em)
  show heading.where(level: 1): set text(size: 17pt)
  show heading.where(level: 2): set text(size: 13.5pt)
  show heading.where(level: 3): set text(size: 12pt)
  show outline.entry.where(level: 1): set text(weight: "bold")
  show outline.entry.where(level: 1): set block(above: 0.9em)
  set outline.entry(fill: line(length: 100%, stroke: (paint: grey, thickness: 0.6pt, dash: "loosely-dotted")))
  show: parts.style.with(doc)
  // After the template's rules, so that none of them can remove the mark by accident.
  set page(foreground: mark(doc))

  page(header: none, (parts.cover)(doc))
  summary
  needs-room(280pt)
  heading(outlined: false, bookmarked: true, "Contents")
  outline(title: none, depth: 3, indent: 1.2em)
  needs-room(300pt)
  body
}
