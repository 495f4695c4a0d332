//! Forms with files.

use http::Request;
use tower_nav::server::HttpService;
use tower_nav::{Html, Invalid, Route, Router, UploadedFile};

use crate::support::http::{form, send, service, with_header};

/// Shows the fields and the files called `a`.
fn echo() -> HttpService {
    let route = Route::show(|nav| {
        let form = nav.submission();
        let file =
            |it: &UploadedFile| format!("{}, {}, {:?}", it.name(), it.content_type(), it.bytes());
        let all = form
            .values("a")
            .map(str::to_owned)
            .chain(form.files("a").map(file));
        Html::text(Vec::from_iter(all).join(" | "))
    });
    let route = route.action(async |_, ()| Err::<(), _>(Invalid::default().into()));
    service(Router::builder().route("/", route.max_form_size(100_000)))
}

/// Each part is what follows `form-data; ` in its head, and its contents.
fn body(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut body = Vec::new();
    for (head, contents) in parts {
        body.extend(format!("--X\r\nContent-Disposition: form-data; {head}\r\n\r\n").bytes());
        body.extend([contents, &b"\r\n"[..]].concat());
    }
    [&body[..], b"--X--\r\n"].concat()
}

fn request(body: Vec<u8>) -> Request<axum::body::Body> {
    let kind = "multipart/form-data; charset=utf-8; boundary=X";
    with_header(form("/", ""), "content-type", kind).map(|_| body.into())
}

async fn answer(parts: &[(&str, &[u8])]) -> String {
    send(&echo(), request(body(parts))).await.summary()
}

#[tokio::test]
async fn fields_and_files_arrive_whole() {
    let parts: [(_, &[u8]); 4] = [
        ("name=\"a\"", "源氏\r\n物語".as_bytes()),
        (
            "name=\"a\"; filename=\"ü; %22x%22.png\"\r\nContent-Type: image/png",
            b"\xff\r\n\0",
        ),
        ("name=\"a\"; filename=\"empty.txt\"", b""),
        ("name=\"b\"; filename=\"other\"", b"b"),
    ];
    assert_eq!(
        answer(&parts).await,
        "422 源氏\n物語 | ü; \"x\".png, image/png, [255, 13, 10, 0] | \
         empty.txt, application/octet-stream, []"
    );
}

#[tokio::test]
async fn an_empty_file_input_is_no_file_and_an_empty_form_no_fault() {
    let empty = "name=\"a\"; filename=\"\"\r\nContent-Type: application/octet-stream";
    assert_eq!(answer(&[(empty, b"")]).await, "422 ");
    assert_eq!(answer(&[]).await, "422 ");
}

#[tokio::test]
async fn a_file_whose_name_cannot_be_read_is_still_a_file() {
    for head in ["name=a; filename=\"b\\\"", "name=a; filename*=UTF-8''b"] {
        assert_eq!(
            answer(&[(head, b"\xff")]).await,
            "422 , application/octet-stream, [255]"
        );
    }
}

#[test]
fn a_file_name_is_never_a_path() {
    for (sent, name) in [
        ("../../etc/passwd", "passwd"),
        ("C:\\Users\\a\\cover.png", "cover.png"),
        ("a/..", ""),
        (".\0.", ""),
        ("a\r\nb\0.png", "ab.png"),
        (".profile", ".profile"),
    ] {
        assert_eq!(UploadedFile::new(sent, "", []).name(), name);
    }
}

#[tokio::test]
async fn what_is_broken_or_past_a_limit_is_refused_with_the_cause() {
    let field: (_, &[u8]) = ("name=\"a\"", b"b");
    let whole = body(&[field]);
    let no_boundary = with_header(
        request(whole.clone()),
        "content-type",
        "multipart/form-data",
    );
    for (request, status, why) in [
        (no_boundary, 400, "no boundary"),
        (request(whole[..whole.len() - 7].into()), 400, "not valid"),
        (request(Vec::new()), 400, "not valid"),
        (request(body(&[("filename=\"a\"", b"")])), 400, "no name"),
        (request(body(&[("name=\"a\"", b"\xff")])), 400, "not UTF-8"),
        (request(body(&[field; 1001])), 400, "more than 1000 fields"),
        (
            request(body(&[("name=\"a\"; filename=\"a\"", &[0; 100_000])])),
            413,
            "larger than",
        ),
    ] {
        let reply = send(&echo(), request).await;
        assert!(
            reply.status == status && reply.text().contains(why),
            "{why}: {}",
            reply.text()
        );
    }
}

#[tokio::test]
async fn a_fields_name_can_look_like_a_parameter() {
    let route = Route::show(|_| Html::default()).action(async |_, form: tower_nav::Submission| {
        let files = form.all_files().map(|(name, file)| (name, file.name()));
        assert_eq!(
            Vec::from_iter(files),
            [
                ("new filename", "a.txt"),
                ("b", "x; name=c"),
                ("d\\", "q\"r")
            ]
        );
        assert_eq!(
            Vec::from_iter(form.all_values()),
            [("e; filename=f", "."), ("g", ".")]
        );
        Ok(())
    });
    let heads = [
        r#"name="new filename"; filename="a.txt""#,
        r#"filename="x; name=c"; name="b""#,
        r#"name="d\"; filename="q\"r""#,
        r#"name="e; filename=f""#,
        "NAME = g ",
    ];
    let sent = request(body(&heads.map(|head| (head, &b"."[..]))));
    assert_eq!(
        send(&service(Router::builder().route("/", route)), sent)
            .await
            .status,
        303
    );
}
