// A document of one or more chapters, as basin/report/chapter.py lists them.
#import "style.typ": *
#show: styled
#set heading(numbering: if data.numbered { (..numbers) => if numbers.pos().len() == 1 { [#numbers.pos().first() #h(0.3em)] } else { h(-0.3em) } })

#let plain-table(part) = {
  let count = part.columns.len()
  let rest = (if part.texts == 0 { 1fr } else { auto },) * (count - part.texts)
  let statuses = range(part.texts, count).filter(x => part.rows.all(row => row.at(x) in colours))
  show table: set text(size: if count > 11 { 6.3pt } else { 7.5pt })
  block(breakable: part.rows.len() > 14, listing(
    (1fr, if count == 2 { 5fr } else { 1.7fr }, 0.7fr).slice(0, part.texts) + rest, part.columns, part.rows,
    numbers: range(part.texts, count), statuses: statuses, tight: true, pad: if count > 11 { 2.5pt } else if count > 7 or part.texts > 1 { 4pt } else { 9pt },
  ))
}

#let page-of(anchor) = context link(label(anchor), str(counter(page).at(label(anchor)).first()))

#let captioned(name, height, ..lines) = block(breakable: false, width: 100%, stack(
  spacing: 1.2mm,
  layout(size => {
    let wide = image(name, width: size.width)
    if measure(wide).height > height { image(name, height: height) } else { wide }
  }),
  ..lines,
))

#let chapter(parts) = for part in parts {
  let kind = part.kind
  if kind == "page" { pagebreak(weak: true) }
  else if kind == "one page" { one-page(chapter(part.parts)) }
  else if kind == "heading" {
    if part.anchor == "" { heading(level: part.level, part.text) } else [#heading(level: part.level, part.text)#label(part.anchor)]
  }
  else if kind == "title" {
    if part.logo != "" { align(right, box(width: 70mm, align(right, image(part.logo, height: 20mm, fit: "contain")))) }
    v(14mm)
    block(text(fill: luma(80), part.above))
    block(below: 10mm, text(size: 20pt, weight: "bold", fill: navy, part.text))
  }
  else if kind == "contents" { v(6mm); outline(title: none, depth: 1); v(8mm) }
  else if kind == "text" { block(sticky: part.sticky, part.text) }
  else if kind == "items" { list(..part.items) }
  else if kind == "facts" { facts(part.pairs) }
  else if kind == "verdict" { verdict(part.headline, part.text, colours.at(part.status, default: amber)) }
  else if kind == "signatures" { signatures(part.parties) }
  else if kind == "picture" { image(part.name, width: 100%) }
  else if kind == "beside" {
    grid(columns: (74mm, 1fr), column-gutter: 6mm, align: horizon, image(part.name, width: 100%), plain-table(part.table))
  }
  else if kind == "figures" {
    let height = if part.columns == 1 { 235mm } else { 80mm }
    grid(columns: (1fr,) * part.columns, gutter: 4mm, ..part.figures.map(((name, caption)) => captioned(name, height, caption)))
  }
  else if kind == "stills" {
    set text(size: 7pt)
    grid(columns: (1fr,) * 4, column-gutter: 2mm, row-gutter: 3mm,
      ..part.stills.map(((name, of, caption)) => captioned(name, 50mm, strong(of), caption)))
  }
  else if kind == "findings" { findings(part.rows) }
  else if kind == "matrix" {
    listing(
      (13mm, 1fr, 31mm, 20mm, 22mm, 20mm, 10mm), ([Clause], [Requirement], [Limit], [Found], [Margin], [Result], [Page]),
      part.rows.map(row => (..row.slice(0, -1), page-of(row.last()))), numbers: (3, 4, 6), statuses: (5,), tight: true,
    )
  }
  else if kind == "hashes" {
    let digest(value) = text(font: "DejaVu Sans Mono", size: 7pt, value)
    listing((1fr, auto), (part.title, [SHA-256]), part.rows.map(((name, value)) => (name, digest(value))), tight: true)
  }
  else { plain-table(part) }
}

#chapter(data.parts)
