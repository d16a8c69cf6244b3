// The article's look. Its words are in article.typ.
#let accent = rgb("#0b4f7c")

#let article(title: "", author: "", notice: none, body) = {
  set document(title: title, author: author, date: none) // undated, so the bytes repeat
  set page(
    paper: "a4",
    margin: (x: 2.3cm, top: 2.1cm, bottom: 2.2cm),
    numbering: "1",
    header: if notice != none { align(center, text(9pt, fill: red.darken(25%), notice)) },
  )
  set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", region: "GB")
  set par(justify: true, leading: 0.58em, spacing: 1em)
  set list(spacing: 0.7em)
  set heading(numbering: "1.1")
  show heading: set text(fill: accent)
  show heading: set block(below: 0.8em)
  show heading.where(level: 1): set text(13pt)
  show heading.where(level: 2): set text(11pt)
  show figure.caption: it => block(width: 100%, align(left, text(9pt)[
    *#it.supplement #context it.counter.display(it.numbering).* #it.body
  ]))
  show figure: set block(spacing: 1.5em)
  show figure.where(kind: table): set figure(numbering: "A") // the paper's tables are 1 to 5
  show figure.where(kind: table): set figure.caption(position: top)
  show table: set text(9pt)
  show table: set par(justify: false)
  set table(stroke: none, inset: (x: 5pt, y: 2.4pt))

  text(17pt, weight: "bold", fill: accent, par(justify: false, title))
  text(11pt, author)
  body
}

// A formula stays on the page of the words round it.
#let together(body) = block(breakable: false, width: 100%, { body; parbreak() })

// Figures and tables float, so that a page that has no room for one is filled with text.
#let plot(name, caption, width: 100%) = figure(
  placement: auto,
  image(name + ".pdf", width: width),
  caption: caption,
  gap: 0.3em,
)

// Rules above and below the head, and one at the foot.
#let ruled(caption, head: (), placement: auto, ..cells) = figure(
  placement: placement,
  table(
    table.hline(stroke: 0.7pt),
    table.header(..head),
    table.hline(stroke: 0.4pt),
    ..cells,
    table.hline(stroke: 0.7pt),
  ),
  caption: caption,
)
