// The layout of the report. All its content comes from data.json, as strings that are never evaluated.
#let data = json("data.json")
#let (green, red, amber, navy) = (rgb("#1d6b43"), rgb("#b3261e"), rgb("#8a5a00"), rgb("#17405f"))
#let colours = (
  "met": green, "survived": green, "valid": green,
  "not met": red, "capsized": red,
)
#let status(word) = text(fill: colours.at(word, default: amber), weight: "bold", word)

#set document(title: data.title)
#set text(font: "DejaVu Sans", size: 8.5pt, lang: "en", region: "gb")
#set par(leading: 0.55em, spacing: 0.9em)
// A long word of a user's may break anywhere, rather than run off the page.
#show regex("[^\s\u{200B}]{66,}"): word => word.text.clusters().join(sym.zws)
#set page(
  paper: "a4",
  margin: (x: 16mm, top: 20mm, bottom: 18mm),
  header: if data.banner != "" {
    block(width: 100%, fill: red, inset: 4pt, align(center, text(fill: white, weight: "bold", data.banner)))
  },
  footer: context text(size: 7pt, fill: luma(80))[
    #data.footer #h(1fr) page #counter(page).display("1 of 1", both: true)
  ],
)
#show heading: set text(fill: navy)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 10pt)
#show heading: set block(above: 1.3em, below: 0.7em)
#show table: set text(size: 7.5pt)

// Columns in `numbers` are set to the right, and those in `statuses` in colour.
#let listing(columns, head, rows, numbers: (), statuses: (), tight: false) = table(
  columns: columns,
  inset: (x: 4pt, y: if tight { 2.3pt } else { 3.2pt }),
  stroke: (_, y) => (bottom: if y == 0 { 0.7pt + navy } else { 0.3pt + luma(205) }),
  align: (x, y) => (if x in numbers { right } else { left }) + (if y == 0 { bottom } else { top }),
  table.header(..head.map(strong)),
  ..rows.map(row => row.enumerate().map(((x, cell)) => {
    table.cell(breakable: false, if x in statuses { status(cell) } else { cell })
  })).flatten(),
)
#let findings(rows, tight: false) = listing(
  (13mm, 1fr, 33mm, 20mm, 20mm, 20mm), data.finding_columns, rows, numbers: (3, 4), statuses: (5,), tight: tight,
)
#let sea-columns = ([Hm0 \ \[m\]], [H1/3 \ \[m\]], [Hmax \ \[m\]], [Tp \ \[s\]], [Tz \ \[s\]])

// Shrinks what would not fit on one page, so that nothing is cut off or left out.
#let one-page(body) = layout(size => {
  let fits(share) = measure(block(width: size.width / share, body)).height * share <= size.height
  let share = (1, 0.95, 0.9, 0.85, 0.8, 0.75, 0.7).find(fits)
  if share in (1, none) { body } else {
    scale(share * 100%, origin: top + left, reflow: true, block(width: size.width / share, body))
  }
})

#one-page[
  #let summary = data.summary
  #text(fill: luma(80))[Damage survival model test of a ro-ro passenger ship (Stockholm Agreement, Directive 2003/25/EC)]
  #heading(level: 1, text(size: 16pt, data.title))
  #let colour = if summary.complies { green } else if summary.outcome == "capsized" { red } else { amber }
  #block(width: 100%, inset: 9pt, above: 1.2em, stroke: (left: 4pt + colour), fill: colour.lighten(92%))[
    #text(size: 13pt, weight: "bold", fill: colour, upper(summary.headline))

    #text(size: 9.5pt, summary.statement)
  ]
  #grid(columns: (auto, 1fr), column-gutter: 12pt, row-gutter: 5.5pt,
    ..summary.facts.map(((key, value)) => (text(fill: luma(80), key), value)).flatten())
  == Damage cases
  #listing(
    (1fr, 48mm, 13mm, 13mm, 19mm, 24mm),
    ([Case], [Nominal sea], [Runs], [Valid], [Greatest roll], [Verdict]),
    summary.cases, numbers: (2, 3, 4), statuses: (5,),
  )
  #for part in summary.lists [
    == #part.title
    #list(..part.items)
  ]
]

#pagebreak()
= Findings by clause
Clauses are those of the model test #data.method. A margin is the distance to the nearest limit, and is negative
beyond it. "Not shown" means that the campaign holds no evidence either way. Sizes of model and basin are their own.

== The campaign
#findings(data.findings)
#for case in data.cases [
  == Case: #case.name — #status(case.outcome)
  #case.about Each check of a single run is given for the valid run that came nearest to its limit.
  #findings(case.findings)
]

#for case in data.cases [
  #pagebreak()
  = Runs and waves: #case.name
  Nominal sea: long-crested JONSWAP, #case.seas. Hm0 = 4√m0 and Tz = √(m0/m2), from the spectrum's moments between
  0.5 and 4 times the nominal peak frequency. Tp is that of a JONSWAP spectrum fitted by least squares. H1/3 is the
  mean of the highest third of the waves, and Hmax the highest wave.

  == Every run, with its waves at the near probe
  #if case.runs.len() == 0 [No run has been made.] else {
    listing(
      (auto, auto, ..(1fr,) * 5, 18mm, 20mm, auto, auto),
      ([Run], [Seed], ..sea-columns, [Greatest roll \[deg\]], [Final heel to damage \[deg\]], [Outcome], [Validity]),
      case.runs, numbers: range(1, 9), statuses: (9, 10),
    )
  }
  == Each train before the test, without the model
  #if case.places.len() == 0 [No train has been measured.] else [
    Places are distances from the flap in the tank. The model starts at the first.
    #listing(
      (auto, 1.5fr, ..(1fr,) * 6), ([Seed], [Calibration], [Place], ..sea-columns),
      case.places, numbers: range(2, 8), tight: true,
    )
    == Nominal and measured spectra before the test
    #for row in case.spectra { image(row, width: 100%) }
  ]
]

#for run in data.runs {
  pagebreak()
  one-page[
    = #run.name: #status(run.outcome), #status(run.counts)
    #run.about
    #if run.notes.len() > 0 { list(..run.notes) }
    #image(run.signals, width: 100%)
    #grid(columns: (74mm, 1fr), column-gutter: 6mm, align: horizon,
      image(run.spectrum, width: 100%),
      listing((auto, ..(1fr,) * 5), ([Waves], ..sea-columns), run.seas, numbers: range(1, 6)))
    #findings(run.findings, tight: true)
  ]
}

#pagebreak()
= Readings of the rule
Where the text leaves room, the runs were judged as follows. Times are at full scale.
#listing((auto, 30mm, 1fr), ([Setting], [Value], [Meaning]), data.readings)
#list(..data.fixed_readings)

= Instruments and evidence
#if data.instruments.len() > 0 {
  listing((auto, 1fr), ([Item], [As recorded, at model scale]), data.instruments, tight: true)
}
#if data.faults.len() > 0 [
  == Evidence that is not as it was recorded
  A file that has changed or gone is not read, and its run has no page.
  #list(..data.faults)
]
== Files
#let digest(value) = text(font: "DejaVu Sans Mono", size: 7pt, value)
#listing(
  (1fr, auto), ([File], [SHA-256]),
  (..data.hashes, ("last entry of log.jsonl", data.log_seal)).map(((name, value)) => (name, digest(value))), tight: true,
)
