// The default cover, header, footer and style. A project's template may replace any of the four.

#import "/_sphinx_safety/library.typ": accent, fields, grey, hairline, ruled, sans, status

#let cover(doc) = {
  grid(
    columns: (1fr, auto),
    align: horizon,
    text(size: 13pt, fill: grey, doc.organisation),
    if doc.logo != none { image(doc.logo, width: 150pt, height: 54pt, fit: "contain", alt: "Logo") },
  )
  v(1fr)
  block(below: 16pt, text(size: 17pt, fill: grey, doc.project))
  block(below: 16pt, text(size: 32pt, weight: "bold", fill: accent, doc.title))
  line(length: 100%, stroke: 1.5pt + accent)
  v(8pt)
  let facts = (
    ("Document number", if doc.number == "" { "Not assigned" } else { doc.number }),
    ("Revision", if doc.revision == "" { "Not assigned" } else { doc.revision }),
    ("Date", doc.date),
    ("Classification", doc.classification),
    ("Stage", if doc.stage == "draft" { "Draft" } else { "Release" }),
    ("Rule set", doc.rule_set),
    ("Automatic checks", status(if doc.passed { "good" } else { "bad" }, doc.verdict)),
  )
  fields(size: 11pt, columns: (1fr, 3fr), ..facts.filter(fact => fact.last() != "").flatten())
  v(1.3fr)
  if doc.approvals.len() > 0 {
    ruled(
      columns: (3fr, 4fr, 2.2fr, 4fr),
      rows: (auto,),
      align: horizon,
      table.header(..("Approval", "Name", "Date", "Signature").map(strong)),
      ..doc.approvals.map(row => (row.role, row.name, row.date, v(20pt))).flatten(),
    )
  }
  text(size: 9pt, fill: grey)[Passing the automatic checks is not an approval.]
}

#let margin-text(body) = text(font: sans, size: 7.5pt, fill: grey, body)

#let header(doc) = context {
  // The section with which the page starts
  let titles = heading.where(level: 1).or(heading.where(level: 2), heading.where(level: 3))
  let begun = query(titles.before(here()))
  let next = query(titles.after(here())).at(0, default: none)
  if next != none {
    let (page, y, ..) = next.location().position()
    if page == here().page() and y < 120pt { begun.push(next) }
  }
  block(stroke: (bottom: hairline), inset: (bottom: 5pt), margin-text(grid(
    columns: (1fr, 1fr),
    gutter: 1em,
    align: (left + bottom, right + bottom),
    doc.project + " · " + doc.title,
    if begun.len() > 0 { begun.last().body },
  )))
}

#let footer(doc) = context {
  let revision = if doc.revision == "" { "" } else { "Revision " + doc.revision }
  let facts = (doc.number, revision, doc.date, doc.classification).filter(fact => fact != "")
  block(stroke: (top: hairline), inset: (top: 5pt), margin-text(grid(
    columns: (1fr, auto),
    gutter: 1em,
    facts.join(" · "),
    [Page #here().page() of #counter(page).final().first()],
  )))
}

#let style(doc, body) = body
