// The look of a PDF. The writer adds calls of these functions, with all text in string literals.

#set text(font: "Libertinus Serif", size: 10pt, hyphenate: false)
#set par(leading: 0.55em, spacing: 0.7em)
#set page(paper: "a4", margin: (left: 25mm, right: 15mm, top: 15mm, bottom: 18mm))
#show heading: set block(above: 1em, below: 0.6em)
#show heading: set text(size: 10pt)
#show heading.where(level: 1): set text(size: 11pt)
#show heading.where(level: 3): set text(style: "italic")
#show math.equation: set text(font: ("New Computer Modern Math", "New Computer Modern"))

#let grey = luma(70)
#let quiet(body) = text(fill: grey, body)
#let emphasis = emph
#let alarm(body) = text(fill: rgb("#b3261e"), weight: "bold", body)

#let sheets(number, words, page-word, of-word, marks, first, total, body) = context {
  let head = align(center, text(size: 9.5pt, alarm(marks)))
  let room = if marks == "" { 0mm } else { measure(head, width: 170mm).height }
  set page(header: head, header-ascent: 4mm, margin: (top: calc.max(15mm, 12mm + room)))
  let end = label("end" + str(number))
  set page(footer: context {
    set text(size: 8pt, fill: grey)
    let pages = page-word + counter(page).display() + of-word + str(calc.max(total, counter(page).at(end).first()))
    grid(columns: (1fr, auto), column-gutter: 12pt, words, pages)
  })
  counter(page).update(first)
  body
  [#metadata(none)#end]
}

#let title(body) = block(width: 100%, above: 1.1em, below: 0.8em, sticky: true, align(center, text(size: 13pt, strong(body))))
#let plain(body) = block(body)
#let centred(body) = block(width: 100%, below: 1.1em, align(center, body))
#let small(body) = block(text(size: 8.5pt, fill: grey, body))
#let caption(body) = block(above: 1em, below: 0.6em, sticky: true, body)
#let item(body) = block(spacing: 0.6em, grid(columns: (12pt, 1fr), "–", body))
#let boxed(body) = block(width: 100%, spacing: 1em, inset: 7pt, stroke: 1pt, body)
#let indented(body) = block(width: 100%, inset: (left: 10pt), outset: (y: 2pt), stroke: (left: luma(200)), body)
#let unbroken(body) = block(width: 100%, above: 1.1em, breakable: false, body)

#let ruled(long, size, columns, sides, head-lines, head, cells) = block(spacing: 0.8em, breakable: long, {
  set text(size: size)
  set par(leading: 0.5em)
  let in-head(y) = y < head-lines
  table(
    columns: columns,
    inset: (x: 0.36em, y: 0.32em),
    stroke: 0.5pt + luma(100),
    fill: (x, y) => if in-head(y) { luma(240) },
    align: (x, y) => horizon + if in-head(y) { center } else { sides.at(x) },
    ..if head.len() > 0 { (table.header(..head),) },
    ..cells,
  )
})

#let blank = box(width: 100%, height: 0.8em, stroke: (bottom: 0.5pt))
#let facts(share, ..cells) = grid(columns: (share - 4pt, 1fr), column-gutter: 8pt, row-gutter: 0.6em, ..cells)

#let signature(position, name, signature-word, name-word) = block(above: 1.5em, breakable: false, grid(
  columns: (40fr, 26fr, 34fr),
  column-gutter: 10pt,
  inset: (y: 2.5pt),
  align: (left + bottom, center + bottom, center + bottom),
  stroke: (x, y) => if x > 0 and y == 0 { (bottom: 0.5pt) },
  position, none, name,
  none, text(size: 8pt, fill: grey, signature-word), text(size: 8pt, fill: grey, name-word),
))

// A line that is still too wide, as one long name can make it, is scaled down rather than cut off.
#let formula-line(line) = layout(room => {
  set text(size: 10pt, top-edge: "bounds", bottom-edge: "bounds")
  show math.frac: math.display
  let body = box(math.equation(math.display(line)))
  let width = measure(body).width
  if width > room.width { scale(room.width / width * 100%, reflow: true, box(width: width, body)) } else { body }
})

#let equation(number, ..lines) = block(above: 0.6em, below: 0.8em, breakable: lines.pos().len() > 8, grid(
  columns: (1fr, auto),
  column-gutter: 6pt,
  align: (left, horizon),
  stack(spacing: 6pt, ..lines.pos().enumerate().map(((n, line)) => {
    pad(left: if n == 0 { 10pt } else { 22pt }, formula-line(line))
  })),
  number,
))

#let picture(content, format, width, words) = align(center, image(content, format: format, width: width, alt: words))
