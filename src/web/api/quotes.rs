//! Calculations that take no stock.

use std::time::Duration;

use axum::Json;
use axum::extract::{FromRequest, Request, State};
use axum::response::{IntoResponse, Response};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::cutting::Budget;
use crate::intake::{OrderMessage, ReadOptions, Setup};
use crate::service::quote::{self, Quote, QuoteOptions};
use crate::store;
use crate::web::App;
use crate::web::extract::{Query, Upload};
use crate::web::guard::READERS;
use crate::web::problem::{Answer, Problem};
use crate::web::route::Route;

/// A longer search belongs on the command line, where it holds up nobody.
const TIME_LIMIT_MAX: Duration = Duration::from_secs(10);

pub fn routes() -> Vec<Route> {
    vec![
        Route::post("/v1/plans", READERS, plans)
            .named("quote", "Plan an order, as JSON or as a file of any format, and take no stock")
            .query::<Search>()
            .query::<Setup>()
            .query::<ReadOptions>()
            .takes::<OrderMessage>()
            .takes_files()
            .gives::<Quote>(),
    ]
}

#[derive(Deserialize, JsonSchema)]
struct Search {
    /// How long to search in all, such as `500ms`; at most `10s`. By default, as the shop's settings say.
    time_limit: Option<String>,
    /// The seed of the search's random choices.
    seed: Option<u64>,
}

impl Search {
    fn budget(&self, default: Duration) -> Answer<Budget> {
        let limit = self.time_limit.as_deref().map_or(Ok(default.min(TIME_LIMIT_MAX)), humantime::parse_duration);
        let limit = limit.ok().filter(|&limit| limit <= TIME_LIMIT_MAX);
        let wrong =
            || Problem::invalid(format!("time_limit: write a time such as 500ms or 2s, of at most {TIME_LIMIT_MAX:?}"));
        Ok(Budget::time(limit.ok_or_else(wrong)?).seed(self.seed.unwrap_or(0)))
    }
}

async fn plans(
    State(app): State<App>,
    Query(search): Query<Search>,
    Query(setup): Query<Setup>,
    Query(read): Query<ReadOptions>,
    request: Request,
) -> Answer<Response> {
    let settings = app.service.settings();
    let (budget, pass) = (search.budget(settings.shop.planning.time_limit)?, app.quotes.enter()?);
    let upload = Upload::from_request(request, &app).await?;
    let stock = store::ledger::stock(&mut *app.service.readers.connection().await?).await?;
    let options = QuoteOptions {
        read,
        setup,
        available: Some(stock.into_iter().map(|item| (item.stock_id, item.available)).collect()),
    };
    // A large plan also takes a while to write out.
    pass.run(budget, move |budget| {
        let upload = upload;
        Ok(Json(quote::quote(&upload.bytes, &settings.shop, &options, budget)?).into_response())
    })
    .await?
}
