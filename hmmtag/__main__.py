import gc
import os
import signal


def main() -> None:
    # Nothing needs tidying while the modules load, so until then Ctrl-C may just end the process.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # The matrices are small, so more BLAS threads would only slow start-up and compete with --jobs.
    # The limit is read when numpy is imported, which the next import does.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000)  # batches make many lists and few cycles
    from hmmtag import cli

    cli.main()


if __name__ == "__main__":
    main()
