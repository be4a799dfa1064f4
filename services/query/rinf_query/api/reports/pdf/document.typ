// Sets a Document of document.py. Its texts arrive as JSON strings, so none is ever read as markup.
#let doc = json(bytes(sys.inputs.document))
// "whole"; or, for a long document, its "first" part, a "later" one, or the page "numbers" to lay over them all.
#let stage = sys.inputs.stage
#let ink = rgb("#14304f")
#let wash = rgb("#e6ecf3")
#let rule = 0.3pt + luma(170)
#let colours = (good: rgb("#17622f"), caution: rgb("#8a5300"), bad: rgb("#a81616"), open: rgb("#44506a"))

#let shown(value) = {
  if type(value) == str { value }
  else if value.tone == "absent" { text(style: "italic", fill: luma(95), value.text) }
  else if value.tone == "plain" { value.text }
  else { text(weight: "bold", fill: colours.at(value.tone, default: black), value.text) }
}
#let clipped(words, most) = {
  let letters = words.clusters()
  if letters.len() > most { letters.slice(0, most).join() + "…" } else { words }
}

#set document(title: doc.kind + ": " + doc.title)
#set text(font: "Libertinus Serif", size: 10pt, lang: "en", number-width: "tabular", ligatures: false)
#set par(leading: 0.5em)
#set page(
  paper: "a4",
  flipped: doc.landscape,
  margin: (x: 16mm, top: 22mm, bottom: 20mm),
  header: if stage != "numbers" {
    set text(size: 8.5pt, fill: ink)
    block(width: 100%, stroke: (bottom: 0.5pt + ink), inset: (bottom: 4pt))[
      #strong(doc.kind) · #clipped(doc.title, 85 - doc.kind.len()) #h(1fr) Register of Infrastructure
    ]
  },
  footer: {
    set text(size: 8pt, fill: luma(70))
    grid(columns: (1fr, 26mm), gutter: 1em, align: (left, right),
      if stage != "numbers" { clipped(doc.footer, 220) },
      if stage in ("whole", "numbers") { context [Page #counter(page).display() of #counter(page).final().first()] })
  },
)
// A long word may break here. As a character, it would be copied with the word, and hide it from a search.
#show "\u{200b}": box()
#show heading: set text(fill: ink)
#show heading: set block(above: 1.3em, below: 0.6em)

#let band(row, span) = table.header(level: if row.shaded { 2 } else { 3 }, table.cell(
  colspan: span,
  fill: if row.shaded { wash },
  inset: (x: 4pt, y: if row.shaded { 5pt } else { 4pt }),
  align: left,
  [#text(weight: "bold", fill: ink, size: if row.shaded { 10pt } else { 9pt }, clipped(row.text, 200))
   #h(1fr) #clipped(row.aside, 200)],
))

#let setters = (
  heading: it => { if it.on_new_page { pagebreak(weak: true) }; heading(it.text) },
  paragraph: it => block(text(size: 9pt, shown(it.text))),
  facts: it => grid(
    columns: (38mm, 1fr), column-gutter: 3mm, row-gutter: 0.6em,
    ..it.items.map(((name, value)) => (text(fill: luma(70), name), shown(value))).flatten(),
  ),
  verdict: it => {
    let colour = colours.at(it.tone, default: ink)
    block(width: 100%, inset: 11pt, fill: colour.lighten(90%), stroke: (left: 6pt + colour, rest: 0.8pt + colour))[
      #text(size: 22pt, weight: "bold", fill: colour, upper(it.word)) \
      #it.explanation
    ]
  },
  grid: it => {
    set text(size: 8.5pt)
    table(
      columns: it.columns.map(column => column.width * 1fr),
      align: it.columns.map(column => if column.align == "right" { right } else { left }),
      stroke: (x: none, y: rule),
      inset: (x: 4pt, y: 3.2pt),
      table.header(..it.columns.map(column => table.cell(
        fill: ink, text(fill: white, weight: "bold", column.title),
      ))),
      ..it.rows.map(row => if type(row) == array { row.map(shown) } else { band(row, it.columns.len()) }).flatten(),
    )
  },
)

#if stage in ("whole", "first") {
  text(size: 11pt, tracking: 0.08em, fill: ink, upper(doc.kind))
  block(above: 0.8em, below: 1.2em, text(size: 21pt, weight: "bold", fill: ink, doc.title))
}
#if stage == "numbers" { for _ in range(int(sys.inputs.pages)) { page[] } }
#for it in doc.blocks { setters.at(it.type)(it) }
