//! The dashboard and the terminal: HTML that is escaped as it is compiled, and the assets that go with it.
//!
//! A page only reads. Its forms call the JSON routes, and its script fetches it anew when an event comes.

mod assets;
mod bookings;
mod charts;
mod dead;
mod frame;
mod gantt;
mod imposition;
mod ledger;
mod order;
mod orders;
mod plan;
mod quote;
mod schedule;
mod sign_in;
mod terminal;
mod usage;
mod warehouse;
mod words;

use axum::Router;
use axum::extract::Request;
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::{Next, from_fn};
use axum::response::{IntoResponse, Redirect, Response};
use maud::html;

use super::{App, problem};

/// Nothing inline, nothing from elsewhere, and no other site's frame around it.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
                      form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

pub fn router(app: &App) -> Router<App> {
    let pages = [
        assets::routes,
        sign_in::routes,
        warehouse::routes,
        ledger::routes,
        orders::routes,
        order::routes,
        dead::routes,
        schedule::routes,
        quote::routes,
        imposition::routes,
        terminal::routes,
    ];
    let routes = pages.into_iter().flat_map(|routes| routes());
    routes.fold(Router::new(), |router, route| route.mount(router, app)).route_layer(from_fn(dress))
}

/// Adds the policy, and where a person is looking turns a problem into a page.
async fn dress(request: Request, next: Next) -> Response {
    let is_seen = request.headers().get(header::ACCEPT).is_some_and(|types| types.as_bytes().starts_with(b"text/html"));
    let target = request.uri().path_and_query().map_or("/", |target| target.as_str()).to_owned();
    let mut response = next.run(request).await;
    if is_seen && response.headers().get(header::CONTENT_TYPE).is_some_and(|kind| kind == problem::MEDIA_TYPE) {
        response = match response.status() {
            StatusCode::UNAUTHORIZED => Redirect::to(&words::link("/sign-in", &[("next", &target)])).into_response(),
            _ => problem_page(response).await,
        };
    }
    let headers = response.headers_mut();
    headers.insert(header::CONTENT_SECURITY_POLICY, HeaderValue::from_static(POLICY));
    headers.insert(header::REFERRER_POLICY, HeaderValue::from_static("same-origin"));
    response
}

async fn problem_page(response: Response) -> Response {
    let status = response.status();
    let bytes = axum::body::to_bytes(response.into_body(), usize::MAX).await.unwrap_or_default();
    let problem: serde_json::Value = serde_json::from_slice(&bytes).unwrap_or_default();
    let title = status.canonical_reason().unwrap_or_default();
    let card = html! {
        h1 { (title) }
        p { (words::sentence(problem["detail"].as_str().unwrap_or_default())) }
        p.buttons {
            a.button.primary href="/" { "Go to the start" }
            @if status.is_server_error() { a.button href="" { "Try again" } }
            @if status == StatusCode::FORBIDDEN { a.button href="/sign-in" { "Sign in as another" } }
        }
    };
    (status, frame::lone(title, None, &card)).into_response()
}
