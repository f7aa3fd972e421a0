// What the documents share. All their content comes from data.json, as strings that are never evaluated.
#let data = json("data.json")
#let (green, red, amber, navy) = (rgb("#1d6b43"), rgb("#b3261e"), rgb("#8a5a00"), rgb("#17405f"))
#let colours = (
  "met": green, "survived": green, "valid": green,
  "not met": red, "capsized": red, "stands": red,
  "not shown": amber, "inconclusive": amber, "not valid": amber, "set aside": amber,
)
#let status(word) = text(fill: colours.at(word, default: amber), weight: "bold", word)

#let styled(body) = {
  set document(title: data.title)
  set text(font: "DejaVu Sans", size: 8.5pt, lang: "en", region: "gb")
  set par(leading: 0.55em, spacing: 0.9em)
  // A long word of a user's may break anywhere, rather than run off the page.
  show regex("[^\s\u{200B}]{66,}"): word => word.text.clusters().join(sym.zws)
  set page(
    paper: "a4",
    margin: (x: 16mm, top: 20mm, bottom: 18mm),
    header: if data.banner != "" {
      block(width: 100%, fill: red, inset: 4pt, align(center, text(fill: white, weight: "bold", data.banner)))
    },
    footer: context text(size: 7pt, fill: luma(80))[
      #data.footer #h(1fr) page #counter(page).display("1 of 1", both: true)
    ],
  )
  show heading: set text(fill: navy)
  show heading.where(level: 1): set text(size: 13pt)
  show heading.where(level: 2): set text(size: 10pt)
  show heading.where(level: 3): set text(size: 8.5pt)
  show heading: set block(above: 1.3em, below: 0.7em)
  show table: set text(size: 7.5pt)
  body
}

// Columns in `numbers` are set to the right, and those in `statuses` in colour.
#let listing(columns, head, rows, numbers: (), statuses: (), tight: false, pad: 4pt) = table(
  columns: columns,
  inset: (x: pad, y: if tight { 2.3pt } else { 3.2pt }),
  stroke: (_, y) => (bottom: if y == 0 { 0.7pt + navy } else { 0.3pt + luma(205) }),
  align: (x, y) => (if x in numbers { right } else { left }) + (if y == 0 { bottom } else { top }),
  table.header(..head.map(strong)),
  ..rows.map(row => row.enumerate().map(((x, cell)) => {
    table.cell(breakable: false, if x in statuses { status(cell) } else { cell })
  })).flatten(),
)
#let findings(rows) = listing(
  (13mm, 1fr, 33mm, 22mm, 24mm, 20mm), data.finding_columns, rows, numbers: (3, 4), statuses: (5,), tight: true,
)
#let facts(pairs) = grid(columns: (auto, 1fr), column-gutter: 12pt, row-gutter: 5.5pt,
  ..pairs.map(((key, value)) => (text(fill: luma(80), key), value)).flatten())
#let verdict(headline, statement, colour) = block(
  width: 100%, inset: 9pt, above: 1.2em, stroke: (left: 4pt + colour), fill: colour.lighten(92%),
)[
  #text(size: 13pt, weight: "bold", fill: colour, upper(headline))

  #text(size: 9.5pt, statement)
]
#let signatures(parties) = block(breakable: false, above: 2.5em, grid(
  columns: (1fr,) * parties.len(), column-gutter: 6mm, row-gutter: 1.5mm,
  ..parties.map(strong),
  ..parties.map(_ => block(width: 100%, height: 14mm, stroke: (bottom: 0.5pt))),
  ..parties.map(_ => text(size: 7pt, fill: luma(80))[Name, date and signature]),
))

// Shrinks what would not fit on one page, so that nothing is cut off or left out.
#let one-page(body) = layout(size => {
  let fits(share) = measure(block(width: size.width / share, body)).height * share <= size.height
  let share = (1, 0.95, 0.9, 0.85, 0.8, 0.75, 0.7).find(fits)
  if share in (1, none) { body } else {
    scale(share * 100%, origin: top + left, reflow: true, block(width: size.width / share, body))
  }
})
