"""The arguments of CurveSweep: one for each flag of ``coordinator run``."""

import os
from collections.abc import Iterable, Sequence
from datetime import timedelta, tzinfo

from sklearn.base import BaseEstimator

Counts = int | Iterable[int] | str
Numbers = float | Iterable[float] | str
Names = str | Iterable[str]
Span = str | float | timedelta
FilePath = str | os.PathLike[str]


class Parameters(BaseEstimator):
    """Stores the arguments untouched, as scikit-learn asks. They are checked by fit."""

    def __init__(
        self,
        k: Counts | None = None,
        *,
        view: Names | None = None,
        dims: Counts | None = None,
        q: Counts | Iterable[Iterable[int]] | None = None,
        alpha: Numbers | None = None,
        d: Numbers | None = None,
        d1: Numbers | None = None,
        d2: Numbers | None = None,
        family: Names | None = None,
        cattell: Numbers | None = None,
        starts: int | None = None,
        max_iter: int | None = None,
        tol: float | None = None,
        seed: int | None = None,
        min_group: int | str | None = None,
        no_refine: bool = False,
        refine: bool = False,
        subsample: int | str | None = None,
        basis: str | None = None,
        nbasis: int | str | None = None,
        order: int | None = None,
        range: Iterable[float] | str | None = None,
        derivative: int | None = None,
        transform: str | None = None,
        argvals: Sequence[object] | None = None,
        layout: str | None = None,
        period: Span | None = None,
        period_start: Span | None = None,
        timezone: str | tzinfo | None = None,
        align: bool = False,
        id_column: Names | None = None,
        label_column: str | None = None,
        argument_column: str | None = None,
        value_column: Names | None = None,
        channel_column: str | None = None,
        ignore_column: Names | None = None,
        missing: Numbers | Names | None = None,
        average_repeats: bool = False,
        stack: bool = False,
        header: bool | str | None = None,
        skip: int | None = None,
        sheet: str | None = None,
        block: Names | Counts | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
        dates: str | None = None,
        false_alarms: float | str | None = None,
        like: FilePath | None = None,
        out: FilePath | None = None,
        config: FilePath | None = None,
        dry_run: bool = False,
        max_time: Span | None = None,
        http: int | str | None = None,
        log_level: str | None = None,
        local_workers: int | None = None,
        nats: Names | None = None,
        listen: str | None = None,
        nats_domain: str | None = None,
        require_kernel: str | None = None,
        token: str | None = None,
        creds: FilePath | None = None,
        tls_ca: FilePath | None = None,
        tls_cert: FilePath | None = None,
        tls_key: FilePath | None = None,
        verbose: bool = True,
    ) -> None:
        self.k = k
        self.view = view
        self.dims = dims
        self.q = q
        self.alpha = alpha
        self.d = d
        self.d1 = d1
        self.d2 = d2
        self.family = family
        self.cattell = cattell
        self.starts = starts
        self.max_iter = max_iter
        self.tol = tol
        self.seed = seed
        self.min_group = min_group
        self.no_refine = no_refine
        self.refine = refine
        self.subsample = subsample
        self.basis = basis
        self.nbasis = nbasis
        self.order = order
        self.range = range
        self.derivative = derivative
        self.transform = transform
        self.argvals = argvals
        self.layout = layout
        self.period = period
        self.period_start = period_start
        self.timezone = timezone
        self.align = align
        self.id_column = id_column
        self.label_column = label_column
        self.argument_column = argument_column
        self.value_column = value_column
        self.channel_column = channel_column
        self.ignore_column = ignore_column
        self.missing = missing
        self.average_repeats = average_repeats
        self.stack = stack
        self.header = header
        self.skip = skip
        self.sheet = sheet
        self.block = block
        self.encoding = encoding
        self.decimal = decimal
        self.dates = dates
        self.false_alarms = false_alarms
        self.like = like
        self.out = out
        self.config = config
        self.dry_run = dry_run
        self.max_time = max_time
        self.http = http
        self.log_level = log_level
        self.local_workers = local_workers
        self.nats = nats
        self.listen = listen
        self.nats_domain = nats_domain
        self.require_kernel = require_kernel
        self.token = token
        self.creds = creds
        self.tls_ca = tls_ca
        self.tls_cert = tls_cert
        self.tls_key = tls_key
        self.verbose = verbose
