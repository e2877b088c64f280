// Every text arrives as a JSON string, and is never read as markup.
#let brief = json(bytes(sys.inputs.brief))
#let (ink, muted, rule, accent) = brief.colours.map(rgb)
#let scale = brief.scale

#set document(title: brief.title, date: datetime.today())
#set page(paper: "a4", margin: brief.margin * 1mm, footer: context {
  set text(8pt, fill: muted)
  brief.footer
  h(1fr)
  counter(page).display("1 of 1", both: true)
})
#set text(font: "Libertinus Serif", size: 10pt * scale, fill: ink, ligatures: false, hyphenate: false)
#set par(leading: 0.55em, spacing: 0.8em)
#set list(spacing: 0.65em)
#show heading: set text(12pt * scale, fill: accent)
#show heading: set block(above: 1.3em, below: 0.6em)

// A long name with no spaces must still wrap.
#let wrapping(words) = {
  show regex("\S{22,}"): it => it.text.clusters().chunks(6).map(part => box(part.join())).join()
  words
}

// Letters that no font has are spelt in Latin ones.
#let shown(words) = wrapping(if brief.lacking == "" { words } else {
  words.replace(regex(brief.lacking), found => brief.spelt.at(found.text))
})

#let small(words) = text(0.85em, fill: muted, shown(words))
#let subhead(words) = block(sticky: true, below: 0.5em, text(0.92em, strong(shown(words))))

#let tabulated(it) = block(breakable: false, above: 1.1em, below: 0.6em, {
  subhead(it.title)
  set text(0.88em)
  table(
    columns: it.widths.map(share => share * 1fr),
    align: (x, y) => (if it.numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
    inset: (x, y) => (left: if x == 0 { 0pt } else { 4pt }, right: 0pt, y: 0.38em),
    stroke: (x, y) => if y == 1 { (top: 0.6pt + ink) } else if y > 1 and it.rows.at(y - 1).first() != "" {
      (top: 0.3pt + rule)
    },
    table.header(..it.headings.map(((name, unit)) => {
      strong(shown(name))
      if unit != "" { linebreak() + small("(" + unit + ")") }
    })),
    ..it.rows.flatten().map(shown),
    table.hline(stroke: 0.3pt + rule),
  )
})

#let drawn(it) = block(breakable: false, above: 1.1em, below: 0.6em, {
  let picture(name) = box(width: 100%, height: brief.chart_height * scale * 1mm, if brief.has_charts {
    image(bytes(json(bytes(sys.inputs.at(name)))), format: "pdf", width: 100%, height: 100%, fit: "contain")
  })
  grid(
    columns: (1fr,) * it.names.len(),
    column-gutter: brief.gutter * 1mm,
    row-gutter: 0.4em,
    ..it.titles.map(subhead),
    ..it.names.map(picture),
  )
  let key((name, colour)) = box(box(width: 1.2em, height: 0.5em, fill: rgb(colour)) + h(0.35em) + shown(name))
  block(above: 0.5em, text(0.88em, it.legend.map(key).join(h(1.1em, weak: true))))
})

#for it in brief.blocks {
  if it.kind == "table" {
    tabulated(it)
  } else if it.kind == "charts" {
    drawn(it)
  } else if it.kind == "title" {
    block(below: 0.9em, text(if it.texts.first().clusters().len() > 90 { 1.4em } else { 1.9em }, strong(shown(it.texts.first()))))
  } else if it.kind == "heading" {
    heading(shown(it.texts.first()))
  } else if it.kind == "finding" {
    set text(1.12em)
    set par(spacing: 0.95em)
    block(stroke: (left: 2pt + accent), inset: (left: 9pt, y: 3pt), above: 1em, it.texts.map(shown).join(parbreak()))
  } else if it.kind == "points" {
    set text(0.95em)
    list(..it.items.map(((lead, rest)) => strong(shown(lead)) + shown(rest)))
  } else if it.kind == "paragraph" {
    block(sticky: true, shown(it.texts.join(" ")))
  } else {
    block({
      set par(leading: 0.45em)
      small(it.texts.first())
    })
  }
}

// Word sets the same text a little longer.
#if not brief.has_charts { block(height: 8mm) }
#context [#metadata(here().page()) <last-page>]
