//! Plans as files, a job's cuts one by one, and the ledger as CSV.

use std::sync::Arc;

use axum::Json;
use axum::body::Body;
use axum::extract::{FromRequest, Request, State};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};
use serde_json::Value;
use uuid::Uuid;

use super::quotes::{Search, quote_options};
use crate::cutting::Budget;
use crate::intake::{OrderMessage, ReadOptions, Setup};
use crate::render::csv::inert;
use crate::render::steps::{Step, steps};
use crate::render::{Document, Format, PlanView};
use crate::service::quote;
use crate::service::views::{self, papers::Papers};
use crate::shop::access::Caller;
use crate::shop::ledger::Entry;
use crate::store::{self, ledger::EntryFilter};
use crate::web::App;
use crate::web::extract::{Path, Query, Upload};
use crate::web::guard::{READERS, READERS_AND_STATION};
use crate::web::paging::{Paging, list};
use crate::web::problem::{Answer, Problem};
use crate::web::route::Route;

/// Each format, by its name in a path.
pub const FORMATS: [(&str, Format); 5] = [
    ("pdf", Format::Pdf),
    ("labels", Format::Labels),
    ("svg", Format::Svg),
    ("dxf", Format::Dxf),
    ("csv", Format::Csv),
];

/// An export holds so many entries in memory at a time.
const ENTRIES_AT_ONCE: i64 = 2_000;
const LEDGER_COLUMNS: [&str; 14] = [
    "entry_id",
    "recorded_at",
    "document_date",
    "stock_id",
    "qty",
    "from_account",
    "to_account",
    "reason",
    "order_id",
    "job_id",
    "batch_id",
    "reference",
    "note",
    "actor",
];

pub fn routes() -> Vec<Route> {
    let gives_files = |route: Route| {
        ["application/pdf", "image/svg+xml", "image/vnd.dxf", "text/csv"].into_iter().fold(route, Route::gives_bytes)
    };
    vec![
        gives_files(Route::get("/v1/orders/{order_id}/files/{format}", READERS, of_order))
            .named("getOrderFile", "An order's plans as a file"),
        gives_files(Route::get("/v1/jobs/{job_id}/files/{format}", READERS_AND_STATION, of_job))
            .named("getJobFile", "A job's layout as a file"),
        gives_files(Route::post("/v1/plans/files/{format}", READERS, of_quote))
            .named("quoteFile", "A quote's plans as a file")
            .query::<Search>()
            .query::<Setup>()
            .query::<ReadOptions>()
            .takes::<OrderMessage>()
            .takes_files(),
        Route::get("/v1/jobs/{job_id}/steps", READERS_AND_STATION, cut_by_cut)
            .named("listSteps", "A job's cuts one by one, each with its piece and its fence")
            .query::<Paging>()
            .gives::<StepList>(),
        Route::get("/v1/ledger.csv", READERS, ledger)
            .named("exportLedger", "The ledger as CSV, oldest first")
            .query::<EntryFilter>()
            .gives_bytes("text/csv"),
    ]
}

fn format_named(name: &str) -> Answer<Format> {
    let known = FORMATS.iter().find(|(known, _)| *known == name).map(|&(_, format)| format);
    known.ok_or_else(|| {
        Problem::missing(format_args!("format {name:?}; take {}", FORMATS.map(|(name, _)| name).join(", ")))
    })
}

fn file(format: Format, document: &Document<'_>) -> Answer<Response> {
    let bytes = format.render(document).map_err(|too_large| Problem::invalid(too_large.to_string()))?;
    let plain = |letter: char| if letter.is_ascii_alphanumeric() { letter } else { '-' };
    let name: String = document.title.chars().take(80).map(plain).collect();
    // A PDF opens in the browser, to be printed.
    let place = if matches!(format, Format::Pdf | Format::Labels) { "inline" } else { "attachment" };
    let disposition = format!("{place}; filename=\"kumex-{name}.{}\"", format.extension());
    Ok(([(header::CONTENT_TYPE, format.media_type()), (header::CONTENT_DISPOSITION, &disposition)], bytes)
        .into_response())
}

async fn write(app: &App, format: &str, papers: Papers) -> Answer<Response> {
    let format = format_named(format)?;
    app.quotes.enter()?.run(Budget::default(), move |_| file(format, &papers.document())).await?
}

async fn of_order(State(app): State<App>, Path((order_id, format)): Path<(String, String)>) -> Answer<Response> {
    let papers = views::papers::of_order(&app.service.readers, &order_id).await?;
    write(&app, &format, papers.ok_or_else(|| Problem::missing(format_args!("plan for order {order_id:?}")))?).await
}

async fn of_job(
    State(app): State<App>,
    caller: Caller,
    Path((job_id, format)): Path<(Uuid, String)>,
) -> Answer<Response> {
    let papers = views::papers::of_job(&app.service.readers, job_id, caller.station_id.as_deref()).await?;
    write(&app, &format, papers.ok_or_else(|| Problem::missing(format_args!("job {job_id}")))?).await
}

async fn of_quote(
    State(app): State<App>,
    Path(format): Path<String>,
    Query(search): Query<Search>,
    Query(setup): Query<Setup>,
    Query(read): Query<ReadOptions>,
    request: Request,
) -> Answer<Response> {
    let (settings, format) = (app.service.settings(), format_named(&format)?);
    let (budget, pass) = (search.budget(settings.shop.planning.time_limit)?, app.quotes.enter()?);
    let (upload, options) = (Upload::from_request(request, &app).await?, quote_options(&app, read, setup).await?);
    pass.run(budget, move |budget| {
        let quote = quote::quote(upload.bytes(), &settings.shop, &options, budget)?;
        let plans = quote.plans.iter().map(PlanView::from).collect();
        file(format, &Document { title: "Quote", plans, orders: &quote.orders })
    })
    .await?
}

list!(StepList {
    /// In the order in which to make them. A cursor is the number of the cut before the page.
    steps: Step
} paged by next_cursor);

async fn cut_by_cut(
    State(app): State<App>,
    caller: Caller,
    Path(job_id): Path<Uuid>,
    Query(paging): Query<Paging>,
) -> Answer<Json<StepList>> {
    let ([after], limit) = (paging.after()?, paging.to_fetch()?);
    let job = views::jobs::find(&app.service.readers, job_id, caller.station_id.as_deref()).await?;
    let layout = job.ok_or_else(|| Problem::missing(format_args!("job {job_id}")))?.ticket.layout;
    let replay = move |_: &Budget| steps(&layout).skip(after.max(0) as usize).take(limit as usize).collect();
    let mut steps: Vec<Step> = app.drawings.enter()?.run(Budget::default(), replay).await?;
    Ok(Json(StepList { next_cursor: paging.cut(&mut steps, |step| [step.number as i64]), steps }))
}

/// Streams the file. A failure midway breaks the connection, so no short file passes for a whole one.
async fn ledger(State(app): State<App>, Query(filter): Query<EntryFilter>) -> Answer<Response> {
    let filter = Arc::new(filter);
    let read = move |after: i64| {
        let (app, filter) = (Arc::clone(&app), Arc::clone(&filter));
        async move {
            let mut db = app.service.readers.connection().await?;
            let entries = store::ledger::entries(&mut db, &filter, after, ENTRIES_AT_ONCE).await?;
            entries.last().map(|last| anyhow::Ok((rows(&entries)?, last.entry_id))).transpose()
        }
    };
    // The byte-order mark makes Excel read the file as UTF-8.
    let head = format!("\u{feff}{}\r\n", LEDGER_COLUMNS.join(",")).into_bytes();
    let body = Body::from_stream(stream::iter([Ok(head)]).chain(stream::try_unfold(0, read)));
    let headers = [
        (header::CONTENT_TYPE, Format::Csv.media_type()),
        (header::CONTENT_DISPOSITION, "attachment; filename=\"kumex-ledger.csv\""),
    ];
    Ok((headers, body).into_response())
}

fn rows(entries: &[Entry]) -> anyhow::Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    for entry in entries {
        let fields = serde_json::to_value(entry)?;
        writer.write_record(LEDGER_COLUMNS.map(|column| match &fields[column] {
            Value::Null => String::new(),
            Value::String(text) => inert(text),
            number => number.to_string(),
        }))?;
    }
    Ok(writer.into_inner()?)
}
