// A marker board or a calibration target at true size. Lengths in data.json are in millimetres.
#let data = json("data.json")
#set document(title: data.title)
#set text(font: "DejaVu Sans", size: 7pt)
#for sheet in data.sheets {
  page(width: sheet.width * 1mm, height: sheet.height * 1mm, margin: 0mm, {
    for (x, y, wide, high) in sheet.black {
      place(dx: x * 1mm, dy: y * 1mm, rect(width: wide * 1mm, height: high * 1mm, fill: black))
    }
    place(top + center, dy: 5mm, [▲ top])
    place(bottom + left, dx: 8mm, dy: -5mm, stack(spacing: 1.2mm,
      rect(width: 100mm, height: 0.8mm, fill: black),
      [Print at 100 %: this bar must be 100 mm long. #sheet.caption],
    ))
  })
}
