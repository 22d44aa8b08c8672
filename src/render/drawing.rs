//! One layout to scale, with the origin at the top left.

use super::canvas::{Anchor, Area, Mark, Stroke, Text};
use super::captions::{self, Caption, Shown};
use super::font::Font;
use super::geometry::{self, Rect, Row, cut_count, part_count};
use super::names;
use crate::cutting::Layout;

/// With more parts and cuts than this, single ones are specks, and each row is drawn as one.
const SINGLE_SHAPES_MAX: u64 = 10_000;
/// Above and left of the stock, for its own sizes.
const MARGIN: f32 = 13.0;
/// Tall enough for a length to stand in a short part.
const BAR_HEIGHT: f32 = 54.0;
const AXIS_FONT: Font = Font::regular(8.0);

/// Where a layout stands on paper.
#[derive(Debug, Clone, Copy)]
pub struct View {
    pub origin: [f32; 2],
    /// Points to a nanometre along the layout's x and y.
    pub scale: [f64; 2],
    /// Whether the layout's x runs down the page.
    pub is_turned: bool,
}

impl View {
    /// The largest within `frame`.
    fn within(layout: &Layout, frame: Area) -> Self {
        let [x, y] = geometry::stock(layout).map(|[_, end]| end as f64);
        let [width, height] = [frame.width, frame.height].map(|room| f64::from(room - MARGIN));
        let (straight, turned) = ((width / x).min(height / y), (width / y).min(height / x));
        let (scale, is_turned) = match layout.stock_mm.is_on_bar() {
            true => ([width / x, BAR_HEIGHT.into()], false),
            false => ([straight.max(turned); 2], turned > straight),
        };
        Self { origin: [frame.x + MARGIN, frame.y + MARGIN], scale, is_turned }
    }

    pub fn area(&self, rect: Rect) -> Area {
        let [x, y] = self.on_paper([0, 1].map(|axis| rect[axis].map(|end| (end as f64 * self.scale[axis]) as f32)));
        Area { x: self.origin[0] + x[0], y: self.origin[1] + y[0], width: x[1] - x[0], height: y[1] - y[0] }
    }

    /// What holds for x and y, as it holds across and down the page.
    pub fn on_paper<T>(&self, [x, y]: [T; 2]) -> [T; 2] {
        if self.is_turned { [y, x] } else { [x, y] }
    }
}

pub struct Drawing<'a> {
    pub marks: Vec<Mark<'a>>,
    pub view: View,
    /// Where its marks end, to the right and below.
    pub end: [f32; 2],
    /// How much is said of each row of parts.
    pub shown: Vec<Shown>,
}

/// How many outlines and lines a layout's drawing has.
pub fn shape_count(layout: &Layout) -> u64 {
    if is_dense(layout) { (layout.parts.len() + layout.cuts.len()) as u64 } else { single_shapes(layout) }
}

fn single_shapes(layout: &Layout) -> u64 {
    part_count(layout) + cut_count(layout)
}

fn is_dense(layout: &Layout) -> bool {
    single_shapes(layout) > SINGLE_SHAPES_MAX
}

pub fn draw(layout: &Layout, frame: Area) -> Drawing<'_> {
    let (view, is_dense) = (View::within(layout, frame), is_dense(layout));
    let stock = view.area(geometry::stock(layout));
    let mut marks = vec![Mark::Stock(stock)];
    axes(layout, &view, stock, &mut marks);
    for row in layout.cuts.iter().map(Row::from) {
        let lines = row.each().take(if is_dense { 1 } else { usize::MAX }).map(|line| view.area(line));
        marks.extend(lines.map(|line| Mark::Line([line.x, line.y], line.far_corner(), Stroke::Cut)));
    }
    let (mut texts, mut shown, mut callouts) = (Vec::new(), Vec::new(), Vec::new());
    for (part, key) in layout.parts.iter().zip(names::keys(layout)) {
        let row = Row::from(part);
        let whole = view.area(row.whole());
        let areas = if is_dense { vec![whole] } else { row.each().map(|rect| view.area(rect)).collect() };
        marks.extend(areas.iter().map(|&area| Mark::Part(area, part)));
        let caption = Caption { part, key, view: &view };
        let least = if layout.stock_mm.is_on_bar() { Shown::Size } else { Shown::Key };
        shown.push(caption.write(&areas, whole, least, &mut texts));
        if layout.stock_mm.is_on_bar() && shown.last() == Some(&Shown::Nothing) {
            callouts.push((shown.len() - 1, (whole.centre()[0], caption.of_row())));
        }
    }
    marks.append(&mut texts);
    let mut end = stock.far_corner();
    let (rows, callouts): (Vec<_>, Vec<_>) = callouts.into_iter().unzip();
    if let Some(bottom) = captions::call_out(callouts, stock, &mut marks) {
        rows.into_iter().for_each(|row| shown[row] = Shown::Size);
        end[1] = bottom;
    }
    Drawing { marks, view, end, shown }
}

/// The stock's sizes along its edges, and its origin.
fn axes(layout: &Layout, view: &View, stock: Area, marks: &mut Vec<Mark<'_>>) {
    let (size, [x, y], gap) = (layout.stock_mm, stock.centre(), MARGIN / 2.0 + 1.0);
    let texts = match size.is_on_bar() {
        true => [Some(size.to_string()), None],
        false => view.on_paper([Some(format!("x: {}", size.x())), Some(format!("y: {}", size.y()))]),
    };
    let places = [([x, stock.y - gap], false), ([stock.x - gap, y], true)];
    for (text, (centre, is_turned)) in texts.into_iter().zip(places) {
        marks.extend(text.map(|text| Mark::Text(Text::centred(centre, is_turned, AXIS_FONT, text))));
    }
    marks.push(Mark::Text(Text::new([stock.x - 2.0, stock.y - 3.0], Anchor::End, AXIS_FONT, "0")));
}
