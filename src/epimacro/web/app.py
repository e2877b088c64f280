"""The routes, which docs/http.md describes. Those under /api are public; those under /page may change."""

import asyncio
import json
from collections.abc import AsyncIterator, Callable, Collection
from typing import cast

from fastapi import FastAPI, Request, Response
from fastapi.responses import StreamingResponse
from starlette.exceptions import HTTPException
from starlette.types import Receive, Scope, Send

from epimacro.errors import EpimacroError
from epimacro.scenario.resolve import resolve
from epimacro.settings.tables import Table
from epimacro.studies.compare.question import Question, question_from
from epimacro.web import forms, layout, views
from epimacro.web.assets import asset
from epimacro.web.bodies import scenario_file_in, scenario_in
from epimacro.web.failures import RefusedError, failure, failure_response, json_response
from epimacro.web.guard import Guard
from epimacro.web.memory import Memory
from epimacro.web.question import question_in
from epimacro.web.ranges import with_ranges
from epimacro.web.reproduce import scenario_file
from epimacro.web.work import Queue, finishing

_PROGRESS_SECONDS = 0.2
_LONG_STUDIES = {"optimize": "search", "sweep": "sweep", "compare": "comparison"}


def create_app(
    start: Table | None = None, names: Collection[str] = (), shared: bool = False, workers: int | None = None
) -> FastAPI:
    """`start` is the scenario that the page opens with. `names` and `shared` are the Guard's."""
    # FastAPI's own documentation pages load scripts from the internet.
    app = FastAPI(openapi_url=None, redirect_slashes=False)
    app.add_middleware(Guard, names=names, shared=shared)
    memory = Memory(workers)
    # Several queues, so that neither a long study nor a slow solve holds up anything quicker.
    quick, solves, searches, studies = app.state.queues = Queue(2, 14), Queue(2, 6), Queue(1, 1), Queue(1, 2)

    @app.exception_handler(EpimacroError)
    async def refuse(_: Request, error: EpimacroError) -> Response:
        return failure_response(error)

    @app.exception_handler(HTTPException)
    async def no_route(_: Request, error: HTTPException) -> Response:
        return failure_response(RefusedError(error.status_code, f"{error.detail.lower()}."))

    @app.get("/")
    def index() -> Response:
        return static("index.html")

    @app.get("/static/{name}")
    def static(name: str) -> Response:
        if (found := asset(name)) is None:
            raise HTTPException(404)
        return Response(found[0], media_type=found[1])

    @app.post("/api/run")
    async def run(request: Request) -> Response:
        return await _answer(request, solves, lambda table: json_response(memory.run(resolve(table)).to_dict()))

    @app.post("/api/optimize")
    async def optimize(request: Request) -> Response:
        table = await scenario_in(request)
        return _Progress(searches, lambda: memory.optimize(resolve(table)).to_dict())

    @app.get("/page/choices")
    def choices() -> Response:
        return json_response(forms.choices(start or {}))

    @app.post("/page/read")
    async def read(request: Request) -> Response:
        return json_response(await scenario_file_in(request))

    @app.post("/page/form")
    async def form(request: Request) -> Response:
        return await _answer(request, quick, lambda table: json_response(forms.form(table)))

    @app.post("/page/run")
    async def run_view(request: Request) -> Response:
        def view(table: Table) -> Response:
            wanted, with_detail = request.query_params.getlist("chart"), "detail" in request.query_params
            return json_response(views.run_view(table, memory.run(resolve(table)), wanted, with_detail))

        return await _answer(request, solves, view)

    @app.post("/page/charts")
    async def charts(request: Request) -> Response:
        def specify(table: Table) -> Response:
            return json_response(layout.charts(memory.run(resolve(table)), request.query_params.getlist("chart")))

        return await _answer(request, solves, specify)

    @app.post("/page/optimize")
    async def search_view(request: Request) -> Response:
        table = await scenario_in(request)
        return _Progress(searches, lambda: views.search_view(table, memory.optimize(resolve(table))))

    @app.post("/page/sweep")
    async def sweep_view(request: Request) -> Response:
        table = await scenario_in(request)
        return _Progress(studies, lambda: views.sweep_view(table, memory.sweep(resolve(with_ranges(table)))))

    @app.post("/page/compare")
    async def comparison_view(request: Request) -> Response:
        def view(question: Table) -> object:
            return views.comparison_view(question, memory.compare(question_from(question)))

        table = await scenario_in(request)
        return _Progress(studies, lambda: view(question_in(table)))

    @app.post("/page/scenario.toml")
    async def download_scenario(request: Request) -> Response:
        def write(table: Table) -> Response:
            return _attachment("scenario.toml", scenario_file(table, resolve(table)).encode())

        return await _answer(request, quick, write)

    @app.post("/page/{study}/{name}")
    async def download(request: Request, study: str, name: str) -> Response:
        if name not in views.FILES.get(study, ()):
            raise HTTPException(404)

        def write(table: Table) -> Response:
            table = with_ranges(table) if study == "sweep" else table
            asked = question_from(question_in(table)) if study == "compare" else resolve(table)
            if name == "scenario.toml":
                text = asked.to_toml() if isinstance(asked, Question) else scenario_file(table, asked)
                return _attachment(name, text.encode())
            results = memory.run(resolve(table)) if study == "run" else memory.finished(study, asked)
            if results is None:
                noun = _LONG_STUDIES[study]
                raise RefusedError(409, f"the server does not hold this {noun}'s results. Run the {noun} again.")
            return _attachment(name, views.file_of(results, name, request.query_params.get("title")))

        return await _answer(request, solves, write)

    return app


def _attachment(name: str, content: bytes) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, media_type=views.MEDIA_TYPES[name], headers=headers)


async def _answer(request: Request, queue: Queue, work: Callable[[Table], Response]) -> Response:
    """Queue the work on the request's scenario, and drop it if the caller hangs up."""
    table = await scenario_in(request)
    task = queue.submit(lambda: work(table))
    finished = finishing(task)
    hung_up: asyncio.Future[object] = asyncio.ensure_future(request.receive())
    try:
        await asyncio.wait([finished, hung_up], return_when=asyncio.FIRST_COMPLETED)
    finally:
        hung_up.cancel()
        queue.withdraw(task)
    answer = finished.result() if finished.done() else RefusedError(400, "the request was withdrawn.")
    return failure_response(answer) if isinstance(answer, Exception) else cast(Response, answer)


class _Progress(StreamingResponse):
    """Lines of JSON: the work's progress, and then its result or its error. Hanging up cancels it."""

    def __init__(self, queue: Queue, work: Callable[[], object]) -> None:
        self._queue, self._task = queue, queue.submit(work)
        lines = (json.dumps(each, allow_nan=False) + "\n" async for each in self._messages())
        super().__init__(lines, media_type="application/x-ndjson")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await super().__call__(scope, receive, send)
        finally:
            self._queue.withdraw(self._task)

    async def _messages(self) -> AsyncIterator[object]:
        finished = finishing(self._task)
        while not finished.done():
            yield {"progress": self._task.progress}
            await asyncio.wait([finished], timeout=_PROGRESS_SECONDS)
        answer = finished.result()
        yield failure(answer)[1] if isinstance(answer, Exception) else {"result": answer}
