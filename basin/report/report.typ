// The layout of the test report.
#import "style.typ": *
#show: styled
#let sea-columns = ([Hm0 \ \[m\]], [H1/3 \ \[m\]], [Hmax \ \[m\]], [Tp \ \[s\]], [Tz \ \[s\]])

#one-page[
  #let summary = data.summary
  #text(fill: luma(80))[Damage survival model test of a ro-ro passenger ship (Stockholm Agreement, Directive 2003/25/EC)]
  #heading(level: 1, text(size: 16pt, data.title))
  #let colour = if summary.complies { green } else if summary.outcome == "capsized" { red } else { amber }
  #verdict(summary.headline, summary.statement, colour)
  #facts(summary.facts)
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
Clauses are those of the model test #data.method, and one marked I is of Annex I. A margin is the distance to the nearest limit, and is negative
beyond it. "Not shown" means that the campaign holds no evidence either way. Sizes of model and basin are their own.

== The campaign
#findings(data.findings)
#for case in data.cases [
  == Case: #case.name — #status(case.outcome)
  #case.about Each check of a single run is given for the run that came nearest to its limit, or went furthest beyond.
  #findings(case.findings)
]

#for case in data.cases [
  #pagebreak()
  = Runs and waves: #case.name
  Nominal sea: long-crested JONSWAP, #case.seas. Hm0 = 4√m0 and Tz = √(m0/m2), from the spectrum's moments between
  0.5 and 4 times the nominal peak frequency. Tp is that of a JONSWAP spectrum fitted by least squares. H1/3 is the
  mean of the highest third of the waves, and Hmax the highest wave. A train is named by its seed. One whose seed is
  not known is T1, T2 and so on, and has the same name wherever correlation finds the same waves.

  == Every run, with its waves at the near probe
  #if case.runs.len() == 0 [No run has been made.] else {
    listing(
      (auto, auto, ..(1fr,) * 5, 18mm, 20mm, auto, auto),
      ([Run], [Train], ..sea-columns, [Greatest roll \[deg\]], [Final heel to damage \[deg\]], [Outcome], [Validity]),
      case.runs, numbers: range(1, 9), statuses: (9, 10),
    )
  }
  == Each train before the test, without the model
  #if case.places.len() == 0 [No train has been measured.] else [
    Places are distances from the flap in the tank. The model starts at the first.
    #listing(
      (auto, 1.5fr, ..(1fr,) * 6), ([Train], [Calibration], [Place], ..sea-columns),
      case.places, numbers: range(2, 8), tight: true,
    )
    == Nominal and measured spectra before the test
    #for row in case.spectra { image(row, width: 100%) }
  ]
]

#if data.reflection.len() > 0 [
  == Reflection from the beach
  Incident and reflected waves are told apart by least squares over the probe array, without the model. Waves take
  time to come back, so the coefficient sets what came back against the incident waves that had had that time.
  #for sea in data.reflection { block(breakable: false)[#sea.text #image(sea.picture, width: 100%)] }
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

#if data.videos.files.len() > 0 [
  #pagebreak()
  = Video
  The files are in the folder videos. Lengths and offsets are at model scale; an offset is added to the video's time
  to give the logger's. A file that ends in .webm is an annotated clip.
  #listing(
    (auto, auto, 1fr, auto, auto, auto), ([Run], [Camera], [Files], [Length \[s\]], [Offset \[s\]], [Aligned by]),
    data.videos.files, numbers: (3, 4), tight: true,
  )
  #if data.videos.tracks.len() > 0 [
    == Roll tracked in video, less the logger's
    #listing(
      (auto, 1fr, ..(auto,) * 6),
      ([Run], [Camera], [Judged by], [Frames \ seen \[%\]], [Correlation], [Mean \ \[deg\]], [RMS about \ it \[deg\]], [Greatest \ \[deg\]]),
      data.videos.tracks, numbers: range(3, 8), tight: true,
    )
  ]
  == Stills
  Each is the frame nearest that moment, with its time at full scale and the roll to starboard then.
  #grid(columns: (1fr,) * 4, column-gutter: 2mm, row-gutter: 3mm, ..data.videos.stills.map(((name, of, caption)) => {
    block(breakable: false, stack(spacing: 1.2mm, image(name, width: 100%), text(size: 7pt, strong(of)), text(size: 7pt, caption)))
  }))
]

#chapter(data.calculation)

#pagebreak()
= Readings of the rule
Where the text leaves room, the runs were judged as follows. Times are at full scale.
#listing((auto, 30mm, 1fr), ([Setting], [Value], [Meaning]), data.readings)
#list(..data.fixed_readings)

= Instruments and evidence
#if data.instruments.len() > 0 {
  listing((auto, 1fr), ([Item], [As recorded, at model scale]), data.instruments, tight: true)
}
#if data.notes.len() > 0 [
  == Notes on the campaign
  #list(..data.notes)
]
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
#if data.originals.len() > 0 [
  == Originals of the imported files
  #listing(
    (auto, 1fr, auto), ([Imported as], [Original], [SHA-256]),
    data.originals.map(((run, name, value)) => (run, name, digest(value))), tight: true,
  )
]
